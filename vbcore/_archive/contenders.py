"""The six ways to do inference that the monograph compares, behind one interface."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from vbcore._inference.autocorrelation import Observed, Procedure
from vbcore._inference.bootstrap import bootstrap_model
from vbcore._inference.replicates import Resampling
from vbcore._schemes import Model, Scheme
from vbcore._schemes.base import Reduced
from vbcore._schemes.sieve import SieveModel
from vbcore._series import Standardised
from vbcore._statistics import Autocorrelation, Mean, Statistic, default_window
from vbcore._streams import Streams
from vbcore._types import Floats


def gaussian_variance(model: SieveModel, statistic: Statistic) -> float:
    """Bartlett's n·Var of a statistic, in the Gaussian process with the model's spectrum f.

    It is f(0) for the mean, and otherwise the average of 2(f(ω) Σₕ Jₕ cos hω)² over ω, where J is
    the statistic's gradient in the autocovariances.
    """
    gamma = model._exact_moments(statistic._max_lag or 0)[1]
    spectrum = np.abs(np.fft.fft(np.append(1, -model.coefficients), 512)) ** -2.0
    spectrum *= gamma[0] / spectrum.mean()
    if isinstance(statistic, Mean):
        return float(spectrum[0])
    steps = 1e-6 * np.eye(len(gamma))
    ends = np.array([[statistic._of_moments(0, gamma + s * h) for h in steps] for s in (1, -1)])
    gradient = (ends[0] - ends[1]) / 2e-6
    return float(2 * np.mean((spectrum * np.fft.fft(gradient, 512).real) ** 2))


@dataclass(frozen=True)
class NormalApproximation:
    """With Bartlett's variance if given a fitted autoregression, and otherwise with τ̂."""

    data: Standardised
    linear: SieveModel | None = None

    def _estimate(self, statistic: Statistic) -> tuple[Floats, float]:
        n = len(self.data.y)
        values, variances, _ = statistic._observe(self.data, default_window(n))
        assert variances is not None
        tau = gaussian_variance(self.linear, statistic) if self.linear else variances[0]
        return values[0], math.sqrt(tau / n)

    def pvalues(self, values: list[float]) -> list[float]:
        estimate, error = self._estimate(Autocorrelation(1))
        return [2 * float(ndtr(-abs(estimate - value) / error)) for value in values]

    def inference(self, statistic: Statistic) -> tuple[float, float, float]:
        """The standard error, and the ends of the 95% interval."""
        estimate, error = self._estimate(statistic)
        ends = np.clip(estimate + ndtri([0.025, 0.975]) * error, *statistic._bounds)
        low, high = statistic._in_data_units(ends, self.data)
        return float(statistic._rescaled(np.array(error), self.data)), low, high


@dataclass(frozen=True, eq=False, repr=False)
class _Recording(Model):
    """A model's resamples, drawn once, for several statistics to read."""

    _model: Model
    _blocks: list[Floats]

    def _reduce(self, reduce: Callable[[Floats], Reduced], *_: object) -> Iterator[Reduced]:  # type: ignore[override]
        return (reduce(block.copy()) for block in self._blocks)

    def _draw(self, generator: np.random.Generator, lanes: int, length: int) -> Floats:
        return self._model._draw(generator, lanes, length)

    def _exact_moments(self, max_lag: int) -> tuple[float, Floats] | None:
        return self._model._exact_moments(max_lag)

    def _under_null(self, lag: int, value: float) -> Model:
        null = self._model._under_null(lag, value)
        return self if null is self._model else null

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        return self._model._summary()


class Bootstrap:
    """What `autocorrelation_test` and `bootstrap` return for `rng=seed`, from a single fit."""

    def __init__(
        self, scheme: Scheme[Model], data: Standardised, size: int, seed: int, method: str
    ) -> None:
        self._resampling, self._method = Resampling(size, Streams.of(seed)), method
        streams = self._resampling.streams
        self.model = scheme._fit(data, streams)
        blocks = self.model._reduce(np.asarray, size, len(data.y), streams)
        self._recording = _Recording(data, self.model, list(blocks))
        self._laws: dict[tuple[int, float | None], Floats] = {}

    def test(self, lag: int) -> Procedure:
        observed = Observed.of(self.model._data, lag, self._method)
        return Procedure(self._recording, observed, self._resampling, self._method)

    def pvalues(self, values: list[float], lag: int = 1) -> list[float]:
        test = self.test(lag)
        return [test.pvalue(value, self._law(test, value)) for value in values]

    def _law(self, test: Procedure, value: float) -> Floats:
        imposes_null = test.null_model(value) is not test.model
        key = test.observed.statistic.lag, value if imposes_null else None
        if key not in self._laws:
            self._laws[key] = test.law(value)
        return self._laws[key]

    def one_sided_pvalues(self, value: float) -> list[float]:
        """Against ρ(1) greater, and less."""
        test = self.test(1)
        law = self._law(test, value)
        return [replace(test, alternative=side).pvalue(value, law) for side in ("greater", "less")]

    def inference(self, statistic: Statistic) -> tuple[float, float, float]:
        """The standard error, and the ends of the studentised 95% interval."""
        data = self.model._data
        observed, window = statistic._observe(data), default_window(len(data.y))
        result = bootstrap_model(self._recording, statistic, observed, self._resampling, window)
        return float(result.standard_error), *result.confidence_interval()
