"""Pictures of a result, and of a correlogram.

Figures are made without pyplot, so they need no display and leave no global state.
"""

import io
import math
from statistics import NormalDist
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from vbcore._checks import check_confidence_level, check_integer
from vbcore._inference.autocorrelation import Observed, Procedure, TestResult
from vbcore._inference.bootstrap import BootstrapResult
from vbcore._inference.replicates import report_too_few, report_undefined
from vbcore._inference.results import Result, prepare, report_doubts
from vbcore._schemes import DEFAULT_SCHEME, Model, Scheme, as_scheme
from vbcore._style import COLOURS
from vbcore._types import Floats, Seed

_RESAMPLES_SHOWN = 3
_POINTS_SHOWN = 2000
_COMPONENTS_SHOWN = 4


class _InlineFigure(Figure):
    """Shows itself in a notebook, even where pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()


def plot_result(result: Result, name: str = "data") -> Figure:
    """The series above three resamples, and beside them the bootstrap law. `name` stays text."""
    figure = _InlineFigure(figsize=(10, 5.5), layout="constrained")
    figure.suptitle(result._summary()[0], parse_math=False, usetex=False)
    halves = figure.add_gridspec(1, 2, width_ratios=(3, 2))
    left, right = halves[0], halves[1]
    colour = _colour(result.model)
    left.subgridspec(1 + _RESAMPLES_SHOWN, 1).subplots(sharex=True, sharey=True)
    _draw_paths(figure.axes, result, name, colour)
    if isinstance(result, TestResult):
        _draw_test(figure.add_subplot(right), result, colour)
    elif isinstance(result, BootstrapResult):
        laws = result.distribution.reshape(len(result.distribution), -1).T
        shown = min(len(laws), _COMPONENTS_SHOWN)
        panels = right.subgridspec(shown, 1)
        for index in range(shown):
            axes, estimate = figure.add_subplot(panels[index]), np.ravel(result.estimate)[index]
            label = f"component {index + 1} of {len(laws)}" if len(laws) > 1 else "the statistic"
            _draw_law(axes, laws[index], estimate, colour, label)
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    return figure


def plot_acf(
    x: ArrayLike,
    *,
    max_lag: int | None = None,
    scheme: str | Scheme[Model] = DEFAULT_SCHEME,
    n_resamples: int = 999,
    confidence_level: float = 0.95,
    rng: Seed = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw a correlogram with bootstrap intervals, beside the usual ±1.96/√n band.

    The band holds only for independent values. The intervals allow for dependence: each is the
    studentised bootstrap interval ρ̂ ± q·√(τ̂/n) for one lag, with q the quantile of |T*| in the
    model as fitted. They are not simultaneous.

    Parameters
    ----------
    x : array_like
        At least ten finite values, oldest first.
    max_lag : int, optional
        By default 10·log₁₀ n, and at most n/4.
    scheme : {"closed-loop", "sieve", "stationary", "volterra"} or scheme, default "closed-loop"
    n_resamples : int, default 999
    confidence_level : float, default 0.95
        Of the intervals and of the band.
    rng : optional
        Anything that `numpy.random.default_rng` takes.
    ax : matplotlib.axes.Axes, optional
        Where to draw. Pass ``plt.gca()`` to have ``plt.show()`` open the picture in a window.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import vbcore as vb
    >>> figure = vb.plot_acf(vb.simulate("garch", 200, rng=0), max_lag=5, rng=0)
    >>> figure.axes[0].get_xlabel()
    'lag'
    """
    level, settings = check_confidence_level(confidence_level), as_scheme(scheme)
    if not isinstance(ax, Axes | None):
        raise TypeError(f"ax must be a Matplotlib Axes, not {type(ax).__name__}")
    data, resampling = prepare(x, n_resamples, 1, rng, 1)
    n = len(data.y)
    if max_lag is None:
        max_lag = min(int(10 * math.log10(n)), n // 4)
    if check_integer(max_lag, "max_lag", 1) > n - 2:
        raise ValueError(f"max_lag must be at most {n - 2} for {n} values, not {max_lag}")
    model = settings._fit(data, resampling.streams)
    report_doubts(data)
    lags = np.arange(1, max_lag + 1)
    estimates, margins = np.empty((2, max_lag))
    for lag in range(1, max_lag + 1):
        observed = Observed.of(data, lag, "calibrated")
        replicates = resampling.replicate(model, observed.statistic, observed.window)
        report_undefined(observed.statistic, replicates.n_undefined, resampling.size)
        law = replicates.studentised(n)
        critical = Procedure(model, observed, resampling).critical_value(law, 1 - level)
        estimates[lag - 1], margins[lag - 1] = observed.estimate, critical * observed.standard_error
    if np.isinf(margins).any():
        report_too_few(resampling.size, 1 - level, "the intervals are all of [-1, 1]")

    axes = ax or _InlineFigure(figsize=(7, 4), layout="constrained").add_subplot()
    z = NormalDist().inv_cdf((1 + level) / 2)
    band = z / math.sqrt(n)
    axes.axhspan(-band, band, color="0.88", label=f"±{z:.2f}/√n, for independent values")
    axes.axhline(0, color="0.4", linewidth=0.8)
    low, high = np.clip([estimates - margins, estimates + margins], -1, 1)
    label = f"{100 * level:g}% interval ({model._scheme})"
    axes.vlines(lags, low, high, color=_colour(model), linewidth=2.5, label=label)
    axes.plot(lags, estimates, "o", color=COLOURS["truth"], markersize=4, label="estimate")
    axes.set(xlabel="lag", ylabel="autocorrelation", xlim=(0.3, max_lag + 0.7))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, ncols=3, loc="lower left", bbox_to_anchor=(0, 1), fontsize="small")
    return cast(Figure, axes.figure.figure)


def _colour(model: Model) -> str:
    return COLOURS.get(model._scheme, "0.5")


def _draw_paths(panels: list[Axes], result: Result, name: str, colour: str) -> None:
    n = len(result.series)
    shown = min(n, _POINTS_SHOWN)
    # The result's own key seeds them, so that one result always gives one picture.
    resamples = result.model.sample(
        _RESAMPLES_SHOWN, length=shown, rng=result._resampling.streams.key
    )
    unit = _unit(result.series)
    titles = [name if len(name) <= 60 else name[:57] + "..."]
    titles += [f"resample {i + 1} ({result.model._scheme})" for i in range(_RESAMPLES_SHOWN)]
    colours = [COLOURS["truth"], *[colour] * _RESAMPLES_SHOWN]
    for axes, path, title, shade in zip(
        panels, [result.series, *resamples], titles, colours, strict=True
    ):
        axes.plot(path[:shown] / unit, color=shade, linewidth=0.9 if shown < 500 else 0.5)
        title += f", in units of {unit:g}" if unit != 1 else ""
        axes.set_title(title, loc="left", fontsize="medium", parse_math=False, usetex=False)
    panels[-1].set_xlabel("time" if shown == n else f"time (the first {shown:,} of {n:,} values)")


def _unit(values: Floats) -> float:
    """A power of ten to divide by, where Matplotlib would flatten or overflow the values."""
    size = float(np.abs(values).max())
    return 1.0 if size == 0 or 1e-100 < size < 1e100 else 10.0 ** math.floor(math.log10(size))


def _draw_test(axes: Axes, result: TestResult, colour: str) -> None:
    label = "|T|" if result.method == "published" else "T"
    _draw_law(
        axes, result.distribution, result.statistic, colour, f"studentised statistic, {label}"
    )
    summary = f"estimate {result.estimate:.3f}, p-value {result.pvalue:.3g}"
    axes.set_title(summary, loc="left", fontsize="medium")


def _draw_law(axes: Axes, law: Floats, observed: float, colour: str, label: str) -> None:
    unit = _unit(np.append(law, observed))
    law, observed = law / unit, observed / unit
    # A few wild resamples would squeeze all the others into one bar.
    low, high = np.quantile(law, [0.01, 0.99])
    inside = law[(law >= 2 * low - high) & (law <= 2 * high - low)] if high > low else law
    beyond = f" ({len(law) - len(inside)} off the scale)" if len(inside) < len(law) else ""
    bins = min(40, math.isqrt(len(inside)) + 1)
    pad = 0.0 if np.ptp(inside) > 1e-12 * np.abs(inside).max() else 0.05 * abs(inside[0]) or 0.5
    span = (inside.min() - pad, inside.max() + pad)
    axes.hist(inside, bins, range=span, color=colour, label=f"resamples{beyond}")
    axes.axvline(observed, ymax=0.84, color=COLOURS["truth"], label="observed")
    axes.set_xlabel(label + (f", in units of {unit:g}" if unit != 1 else ""))
    axes.set_ylabel("count")
    axes.set_ylim(top=1.25 * axes.get_ylim()[1])
    axes.legend(loc="upper center", ncols=2, fontsize="small", edgecolor="none", framealpha=1)
