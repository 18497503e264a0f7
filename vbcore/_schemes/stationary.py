"""The stationary bootstrap, with its automatic block length."""

import math
from dataclasses import dataclass

import numpy as np

from vbcore._checks import check_real
from vbcore._kernels.autoregression import autocovariances
from vbcore._kernels.resampling import wrap_blocks
from vbcore._schemes.base import ExactModel, Scheme
from vbcore._series import Standardised
from vbcore._streams import Streams, uniform_bits
from vbcore._summary import Rows
from vbcore._types import Floats


def automatic_block_length(y: Floats) -> float:
    """The rule of Politis and White (2004), as corrected by Patton, Politis and White (2009).

    The rule leaves its tuning constants to the user; ours are those of the `arch` package.
    """
    n = len(y)
    run = max(5, int(math.log10(n)))
    max_lag = min(math.ceil(math.sqrt(n)) + run, n - 2)
    # Most series fall quiet early, which spares the O(n√n) products of all lags.
    for reach in (min(max_lag, 64), max_lag):
        gamma = autocovariances(y, reach)
        quiet_from = _first_quiet_lag(y, gamma[:-1], run)
        if quiet_from is not None and 2 * quiet_from <= reach:
            break
    window = max_lag if quiet_from is None else min(2 * quiet_from, max_lag)
    lags = np.arange(1, window + 1)
    tapered = np.minimum(1, 2 * (1 - lags / window)) * gamma[1 : window + 1]
    slope, spectrum = 2 * float(lags @ tapered), gamma[0] + 2 * float(tapered.sum())
    longest = math.ceil(min(3 * math.sqrt(n), n / 3))
    if n * slope**2 >= longest**3 * spectrum**2:
        return float(longest)
    return max(1.0, float(n * slope**2 / spectrum**2) ** (1 / 3))


def _first_quiet_lag(y: Floats, gamma: Floats, run: int) -> int | None:
    """The first lag that starts a run of insignificant autocorrelations."""
    n, count = len(y), len(gamma)
    head, tail = np.square(y[:count]).cumsum(), np.square(y[: -count - 1 : -1]).cumsum()
    significant = (n * gamma) ** 2 >= 4 * math.log10(n) / n * (n - head) * (n - tail)
    start = significant.tobytes().find(bytes(run))
    return None if start < 0 else start


@dataclass(frozen=True, eq=False, repr=False)
class StationaryModel(ExactModel):
    """The data on a circle, read in blocks of geometric length from random starts."""

    _scheme = "stationary"
    block_length: float

    def _draw(self, generator: np.random.Generator, lanes: int, length: int) -> Floats:
        bits = uniform_bits(generator, lanes, 2 * length)
        return wrap_blocks(self._data.y, self.block_length, bits, np.empty((length, lanes)))

    def _exact_moments(self, max_lag: int) -> tuple[float, Floats]:
        y, n = self._data.y, len(self._data.y)
        circular = np.array(
            [y[: n - h] @ y[h:] + y[n - h :] @ y[:h] for h in range(min(max_lag + 1, n))]
        )
        lags = np.arange(max_lag + 1)
        return 0.0, (1 - 1 / self.block_length) ** lags * circular[lags % n] / n

    def _summary(self) -> tuple[str, Rows]:
        return f"Stationary bootstrap with mean block length {self.block_length:.3g}", []


@dataclass(frozen=True)
class Stationary(Scheme[StationaryModel]):
    """The stationary bootstrap of Politis and Romano (1994).

    Joins stretches of the data whose lengths are geometric. It assumes no model, and breaks the
    dependence at each join: γ*(h) is (1 − 1/L)ʰ times the data's circular autocovariance.

    Parameters
    ----------
    block_length : float, optional
        The mean length L of a stretch, at least 1. By default, the rule of Politis and White
        (2004) as corrected by Patton, Politis and White (2009), and never below 1.

    Examples
    --------
    >>> import vbcore as vb
    >>> vb.Stationary().fit(vb.load_dataset("nile"))
    Stationary bootstrap with mean block length 12.3
    """

    block_length: float | None = None

    def __post_init__(self) -> None:
        if self.block_length is not None and check_real(self.block_length, "block_length") < 1:
            raise ValueError(f"block_length must be at least 1, not {self.block_length}")

    def _fit(self, data: Standardised, streams: Streams) -> StationaryModel:
        return StationaryModel(data, float(self.block_length or automatic_block_length(data.y)))
