"""What the results of `bootstrap` and of `autocorrelation_test` share."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from numpy.typing import ArrayLike

from vbcore._checks import check_integer
from vbcore._inference.diagnostics import doubts
from vbcore._inference.replicates import Resampling
from vbcore._schemes import Model
from vbcore._series import Standardised, as_series, standardise
from vbcore._streams import Streams
from vbcore._summary import Printable, Rows
from vbcore._types import Floats, Seed
from vbcore._warning import warn

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Interval(NamedTuple):
    """A confidence interval. Its ends are floats, or arrays for a vector statistic."""

    low: Any
    high: Any


@dataclass(frozen=True, eq=False, repr=False)
class Result(Printable):
    model: Model
    distribution: Floats
    n_undefined: int
    _resampling: Resampling

    @property
    def series(self) -> Floats:
        """The data, as floats."""
        return self.model._data.x

    @property
    def n_resamples(self) -> int:
        """How many resamples were drawn, undefined ones included."""
        return self._resampling.size

    def plot(self) -> "Figure":
        """Draw the series, resamples beside it, and the bootstrap law with the observed value."""
        from vbcore import _plots  # Matplotlib is slow to import, and plots sit above this layer.

        return _plots.plot_result(self)

    def _design_rows(self) -> Rows:
        undefined = f" ({self.n_undefined} undefined, left out)" if self.n_undefined else ""
        return [
            ("model", self.model._summary()[0]),
            ("n", str(len(self.series))),
            ("resamples", f"{self.n_resamples}{undefined}"),
        ]


def prepare(
    x: ArrayLike, n_resamples: int, fewest: int, rng: Seed, workers: int
) -> tuple[Standardised, Resampling]:
    """Check the arguments that all inference takes."""
    size = check_integer(n_resamples, "n_resamples", fewest)
    workers = check_integer(workers, "workers", 1)
    return standardise(as_series(x)), Resampling(size, Streams.of(rng), workers)


def report_doubts(data: Standardised) -> None:
    """Warn where the series does not look like one that the bootstrap applies to."""
    for doubt in doubts(data.y):
        warn(doubt)
