"""Fitting the closed loop."""

from dataclasses import dataclass

import numpy as np

from vbcore._kernels.autoregression import residuals
from vbcore._schemes.base import Scheme
from vbcore._schemes.closed_loop.linear import averaged_autoregression
from vbcore._schemes.closed_loop.matching import matched_share
from vbcore._schemes.closed_loop.model import ClosedLoopModel, unit_shocks
from vbcore._schemes.closed_loop.polynomial import evaluate_polynomial, fit_polynomial
from vbcore._schemes.closed_loop.volatility import Volatility, fit_volatility
from vbcore._series import Standardised
from vbcore._streams import Streams
from vbcore._types import Floats

_ROUNDS = 3


@dataclass(frozen=True)
class ClosedLoop(Scheme[ClosedLoopModel]):
    """A Volterra bootstrap in the series' own past values and shocks, with matched cumulants.

    Sirotko-Sibirskaya, Franz and Dickhaus (2020, section 6) propose the form Xₜ = f(Xₜ₋₁, εₜ) as
    future work; this scheme is ours, and the monograph derives it. The standardised series follows

        yₜ = Σⱼ φⱼ yₜ₋ⱼ + P(yₜ₋₁, yₜ₋₂, uₜ₋₁, uₜ₋₂) + uₜ,   uₜ = √sₜ·zₜ,

    where P is a polynomial of degree at most 3, s follows a GARCH-type recursion in the last shock
    or the last value, and z is drawn from the fitted shocks. The strength of the volatility is set
    so that resamples match the data's fourth-order cumulants, in the sum that governs the variance
    of ρ̂(1). No path can explode. Time and memory are linear in n.

    Examples
    --------
    >>> import vbcore as vb
    >>> model = vb.ClosedLoop().fit(vb.load_dataset("sunspots"), rng=0)
    >>> model.sample(5, rng=1).shape
    (5, 309)
    """

    def _fit(self, data: Standardised, streams: Streams) -> ClosedLoopModel:
        phi = averaged_autoregression(data.y)
        errors, _, gain = unit_shocks(residuals(data.y, phi))
        polynomial, u, scale, volatility = _decompose(data.y, errors)

        def model_with(share: float) -> ClosedLoopModel:
            changed = volatility._replace(share=share)
            return ClosedLoopModel._of(data, phi, gain * scale, polynomial / scale, u, changed)

        return model_with(matched_share(model_with, volatility.share, data, streams))


def _decompose(y: Floats, errors: Floats) -> tuple[Floats, Floats, float, Volatility]:
    """Split the autoregression's errors into P + scale·u, and fit the volatility of u.

    The shocks are both arguments and residuals of P, so the fit is repeated. Each round uses the
    last round's shocks, where filtering them recursively could diverge.
    """
    polynomial, u, scale = np.zeros(0), errors, 1.0
    volatility = fit_volatility(u, y)
    for _ in range(_ROUNDS):
        previous = polynomial
        polynomial = fit_polynomial(y, u, errors, volatility.variances(u, y) ** -0.5)
        if not len(polynomial) and not len(previous):
            break
        u, mean, scale = unit_shocks(errors - evaluate_polynomial(y, u, polynomial))
        polynomial[:1] += mean
        volatility = fit_volatility(u, y)
    return polynomial, u, scale, volatility
