"""The bootstrap test of one autocorrelation, as published and as we recommend it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from vbcore._checks import check_choice, check_confidence_level, check_real
from vbcore._inference.inversion import farthest_accepted
from vbcore._inference.replicates import (
    Resampling,
    has_spread,
    report_too_few,
    report_undefined,
    tail_rank,
)
from vbcore._inference.results import Interval, Result, prepare, report_doubts
from vbcore._schemes import DEFAULT_SCHEME, Model, Scheme, as_scheme
from vbcore._series import Standardised
from vbcore._statistics import Autocorrelation, ShrunkWindow, Window
from vbcore._summary import Rows, brief
from vbcore._types import Floats, Seed

PUBLISHED_WINDOW = 10
_RELATIONS = {"two-sided": "!=", "greater": ">", "less": "<"}


def calibrated_window(n: int) -> ShrunkWindow:
    """2√n lags, shrunk towards lag 0 by a prior worth 100 observations.

    A wide window makes T's law depend little on the process, but in a short series its τ̂ is so
    noisy that the test loses power. Shrinking removes much of that noise, and fades as n grows.
    """
    return ShrunkWindow(math.isqrt(4 * n), n / (n + 100))


class Observed(NamedTuple):
    """ρ̂ and its standard error √(τ̂/n), with the window that τ̂ uses."""

    statistic: Autocorrelation
    window: Window
    estimate: float
    standard_error: float

    @classmethod
    def of(cls, data: Standardised, lag: int, method: str) -> "Observed":
        statistic, n = Autocorrelation(lag), len(data.y)
        window = PUBLISHED_WINDOW if method == "published" else calibrated_window(n)
        values, variances, _ = statistic._observe(data, window)
        if variances is None or not has_spread(statistic, variances).all():
            raise ValueError(
                f"the lag-{lag} autocorrelation cannot be studentised: its estimated long-run "
                "variance is zero, as in an exactly periodic or alternating series"
            )
        return cls(statistic, window, float(values[0]), math.sqrt(variances[0] / n))

    def studentised(self, value: float) -> float:
        return (self.estimate - value) / self.standard_error


@dataclass(frozen=True)
class Procedure:
    """One test on one fitted model, at any null value, on common random numbers."""

    model: Model
    observed: Observed
    resampling: Resampling
    method: str = "calibrated"
    alternative: str = "two-sided"
    centre: str = "population"

    def null_model(self, value: float) -> Model:
        if self.method == "published":
            return self.model
        return self.model._under_null(self.observed.statistic.lag, value)

    def law(self, value: float) -> Floats:
        """T* on each resample where it is defined."""
        statistic, window = self.observed.statistic, self.observed.window
        replicates = self.resampling.replicate(self.null_model(value), statistic, window)
        if self.centre == "resamples":
            replicates = replicates._replace(population=None)
        return replicates.studentised(len(self.model._data.y))

    def extremeness(self, t: ArrayLike) -> Floats:
        if self.alternative == "two-sided":
            return np.abs(t)
        return np.positive(t) if self.alternative == "greater" else np.negative(t)

    def pvalue(self, value: float, law: Floats) -> float:
        beats = np.greater if self.method == "published" else np.greater_equal
        count = beats(self.extremeness(law), self.extremeness(self.observed.studentised(value)))
        return (int(np.count_nonzero(count)) + 1) / (len(law) + 1)

    def critical_value(self, law: Floats, alpha: float) -> float:
        rank = tail_rank(alpha, len(law), strict=self.method == "published")
        return float(np.sort(self.extremeness(law))[-rank]) if rank else math.inf

    def run(self, value: float) -> "TestResult":
        law = self.law(value)
        n_undefined = self.resampling.size - len(law)
        report_undefined(self.observed.statistic, n_undefined, self.resampling.size)
        statistic = self.observed.studentised(value)
        published = self.method == "published"
        return TestResult(
            model=self.model,
            distribution=np.abs(law) if published else law,
            n_undefined=n_undefined,
            estimate=self.observed.estimate,
            statistic=abs(statistic) if published else statistic,
            pvalue=self.pvalue(value, law),
            value=value,
            lag=self.observed.statistic.lag,
            alternative=self.alternative,
            method=self.method,
            _resampling=self.resampling,
            _procedure=self,
        )


@dataclass(frozen=True, eq=False, repr=False)
class TestResult(Result):
    """The outcome of `autocorrelation_test`.

    Attributes
    ----------
    estimate : float
        The sample autocorrelation ρ̂(lag).
    statistic : float
        T = √n (ρ̂ − value)/√τ̂; its absolute value D for ``method="published"``.
    pvalue : float
    distribution : numpy.ndarray
        The same statistic on each resample where it is defined.
    model
        The scheme as fitted to the data, before any null was imposed.
    n_undefined : int
        How many resamples were left out because the statistic is undefined on them.
    """

    __test__ = False  # not a test case, whatever pytest makes of the name

    estimate: float
    statistic: float
    pvalue: float
    value: float
    lag: int
    alternative: str
    method: str
    _procedure: Procedure

    def confidence_interval(self, confidence_level: float = 0.95) -> Interval:
        """The hull of the values that this test does not reject, and of the estimate.

        Where resamples obey the null, each end is found by a search on the same random numbers,
        which costs about 25 tests in all. A one-sided test gives a one-sided interval.

        Parameters
        ----------
        confidence_level : float, default 0.95

        Returns
        -------
        low, high : float
            Within [−1, 1].

        Examples
        --------
        >>> import vbcore as vb
        >>> test = vb.autocorrelation_test(vb.load_dataset("nile"), 0.5, rng=0)
        >>> low, high = test.confidence_interval()
        >>> low < 0.5 < high, test.pvalue > 0.05
        (True, True)
        """
        alpha = 1 - check_confidence_level(confidence_level)
        if alpha not in self._intervals:
            self._intervals[alpha] = Interval(
                -1.0 if self.alternative == "less" else self._end(alpha, -1),
                1.0 if self.alternative == "greater" else self._end(alpha, 1),
            )
        if self._procedure.critical_value(self.distribution, alpha) == math.inf:
            report_too_few(len(self.distribution), alpha, "no value can be rejected")
        return self._intervals[alpha]

    @cached_property
    def _intervals(self) -> dict[float, Interval]:
        return {}

    def _end(self, alpha: float, side: int) -> float:
        test, standard_error = self._procedure, self._procedure.observed.standard_error
        critical = test.critical_value(self.distribution, alpha)
        if critical == math.inf or test.null_model(self.value) is self.model:
            return min(max(self.estimate + side * max(critical, 0) * standard_error, -1.0), 1.0)

        def margin(value: float) -> float:
            extremeness = float(test.extremeness(test.observed.studentised(value)))
            return min(test.critical_value(test.law(value), alpha) - extremeness, 1e6)

        end = farthest_accepted(margin, self.estimate, standard_error, side)
        # The tested value is one more point of the scan, so the two can never disagree.
        missed = side * (self.value - end) > 0 and margin(self.value) >= 0
        return self.value if missed else end

    def _summary(self) -> tuple[str, Rows]:
        rho, relation = f"rho({self.lag})", _RELATIONS[self.alternative]
        title = f"Test of {rho} = {self.value:g} against {rho} {relation} {self.value:g}"
        return title, [
            ("estimate", brief(self.estimate)),
            ("statistic", brief(self.statistic)),
            ("p-value", brief(self.pvalue)),
            ("method", self.method),
            *self._design_rows(),
        ]


def autocorrelation_test(
    x: ArrayLike,
    value: float = 0.0,
    *,
    lag: int = 1,
    scheme: str | Scheme[Model] | None = None,
    n_resamples: int = 999,
    alternative: str = "two-sided",
    method: str = "calibrated",
    centre: str = "population",
    rng: Seed = None,
    workers: int = 1,
) -> TestResult:
    """Test whether a stationary series has the autocorrelation ρ(lag) = value.

    The statistic is T = √n (ρ̂ − value)/√τ̂, where τ̂ estimates the variance of Romano and Thombs
    (1996) with Bartlett weights. It is compared with the same statistic on resamples.

    Parameters
    ----------
    x : array_like
        At least ten finite values, oldest first.
    value : float, default 0
        The autocorrelation under the null hypothesis.
    lag : int, default 1
    scheme : {"closed-loop", "sieve", "stationary", "volterra"} or scheme, optional
        By default "closed-loop", and "volterra" for the published method.
    n_resamples : int, default 999
    alternative : {"two-sided", "greater", "less"}, default "two-sided"
    method : {"calibrated", "published"}, default "calibrated"
        "calibrated" takes τ̂ over 2√n lags, weighted down by n/(n + 100) at all but lag 0; makes
        the resamples of the closed loop and the sieve obey the null; counts ties as extreme; and
        rejects at p ≤ α. "published" is Algorithm 5.1 of Sirotko-Sibirskaya, Franz and Dickhaus
        (2020): two-sided, with 10 lags and resamples of the model as fitted; it rejects at p < α.
    centre : {"population", "resamples"}, default "population"
        Centre the resamples' statistic at the bootstrap process's own ρ(lag), or at the mean of
        their estimates. The second tests the *mean of ρ̂ at this n*, which is how we read the
        paper's Table 1, and needs ``method="published"``.
    rng : optional
        Anything that `numpy.random.default_rng` takes.
    workers : int, default 1
        Threads that resample. The result does not depend on it.

    Returns
    -------
    TestResult
        With `estimate`, `statistic`, `pvalue`, `model`, `confidence_interval()` and `plot()`.

    Warns
    -----
    VbcoreWarning
        If the series does not suit the bootstrap, the statistic is undefined on some resamples,
        or there are too few of them to reject at 5%.

    Examples
    --------
    >>> import vbcore as vb
    >>> test = vb.autocorrelation_test(vb.simulate("ar", 200, rng=0), 0.0, rng=0)
    >>> test.pvalue
    0.001
    """
    value = check_real(value, "value")
    if abs(value) > 1:
        raise ValueError(f"an autocorrelation lies in [-1, 1], so the value {value} is impossible")
    check_choice(alternative, "alternative", _RELATIONS)
    check_choice(centre, "centre", ("population", "resamples"))
    published = check_choice(method, "method", ("calibrated", "published")) == "published"
    if published and alternative != "two-sided":
        raise ValueError("the published test is two-sided; leave out method='published'")
    if centre == "resamples" and not published:
        raise ValueError("centre='resamples' needs method='published'")
    if scheme is None:
        scheme = "volterra" if published else DEFAULT_SCHEME
    settings = as_scheme(scheme)
    data, resampling = prepare(x, n_resamples, 1, rng, workers)
    observed = Observed.of(data, lag, method)
    model = settings._fit(data, resampling.streams)
    report_doubts(data)
    result = Procedure(model, observed, resampling, method, alternative, centre).run(value)
    if tail_rank(0.05, len(result.distribution), strict=published) == 0:
        report_too_few(len(result.distribution), 0.05, "the test cannot reject at that level")
    return result
