"""The fitted closed loop."""

from dataclasses import dataclass, replace

import numpy as np

from vbcore._kernels.closed_loop import run_loop
from vbcore._schemes.autoregression import check_null_value, draw_shocks, impose_autocorrelation
from vbcore._schemes.base import Model
from vbcore._schemes.closed_loop.polynomial import NAMES, TERMS
from vbcore._schemes.closed_loop.volatility import Volatility
from vbcore._series import Standardised
from vbcore._summary import Rows, brief
from vbcore._types import Floats

_HEADROOM = 4.0  # A resample's volatility may reach twice the largest in the data.


@dataclass(frozen=True, eq=False, repr=False)
class ClosedLoopModel(Model):
    """yₜ = Σⱼ φⱼ yₜ₋ⱼ + gain·(Pₜ + √sₜ·zₜ), for the standardised series y.

    P, s and z are all bounded and the autoregression is stationary, so no path can explode.
    """

    _scheme = "closed-loop"
    _phi: Floats
    _gain: float
    _polynomial: Floats
    _ranges: Floats
    _volatility: Volatility
    _cap: float
    _draws: Floats

    @classmethod
    def _of(
        cls,
        data: Standardised,
        phi: Floats,
        gain: float,
        polynomial: Floats,
        u: Floats,
        volatility: Volatility,
    ) -> "ClosedLoopModel":
        """The model whose draws z are the fitted shocks u, freed of this volatility."""
        y, s = data.y, volatility.variances(u, data.y)
        z = unit_shocks(u / np.sqrt(s))[0]
        ranges = np.array([[y.min(), y.max()], [u.min(), u.max()]])
        return cls(data, phi, gain, polynomial, ranges, volatility, _HEADROOM * s.max(), z)

    def _draw(self, generator: np.random.Generator, lanes: int, length: int) -> Floats:
        block = draw_shocks(generator, self._draws, len(self._phi), lanes, length)
        mean = self._phi, self._gain, TERMS, self._polynomial, self._ranges
        run_loop(block, *mean, self._volatility.parameters, self._cap)
        return block[-length:]

    def _under_null(self, lag: int, value: float) -> "ClosedLoopModel":
        check_null_value(value)
        phi, scale = impose_autocorrelation(self._phi, lag, value, len(self._data.y))
        return replace(self, _phi=phi, _gain=scale * self._gain)

    def _summary(self) -> tuple[str, Rows]:
        omega, a, b, g, by_value = self._volatility.parameters
        count, driver = len(self._polynomial), "y1" if by_value else "u1"
        largest = np.argsort(-np.abs(self._polynomial))[:4]
        terms = " ".join(f"{self._gain * self._polynomial[k]:+.2g}*{NAMES[k]}" for k in largest)
        recursion = f"s = {omega:.2g} + {a:.2g}*({driver} {0 - g:+g})^2 + {b:g}*s1"
        title = (
            f"Closed loop: AR({len(self._phi)}), {count or 'no'} polynomial terms, "
            f"{'changing' if a else 'constant'} volatility"
        )
        return title, [
            ("autoregression", brief(self._phi)),
            ("polynomial", terms + " ..." * (count > len(largest)) if count else "none"),
            ("volatility", recursion if a else "constant"),
            ("notation", "y1, u1, s1: the last standardised value, shock and shock variance"),
        ]


def unit_shocks(residuals: Floats) -> tuple[Floats, float, float]:
    """Residuals with mean 0 and variance 1, and the mean and the scale that they had."""
    mean = float(residuals.sum()) / len(residuals)
    centred = residuals - mean
    scale = float(np.sqrt(np.square(centred).sum() / len(residuals)))
    if not scale > 1e-12:
        raise ValueError(
            "the closed loop finds no shocks to resample: the series' past predicts it exactly, "
            "as when it is periodic or nearly constant"
        )
    return centred / scale, mean, scale
