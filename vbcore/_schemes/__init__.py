"""Resampling schemes. A scheme is frozen settings; its `fit` gives a model; a model samples."""

from vbcore._checks import check_choice
from vbcore._schemes.base import Model, Scheme
from vbcore._schemes.closed_loop import ClosedLoop
from vbcore._schemes.sieve import Sieve
from vbcore._schemes.stationary import Stationary
from vbcore._schemes.volterra import Volterra

SCHEMES: dict[str, Scheme[Model]] = {
    "volterra": Volterra(),
    "sieve": Sieve(),
    "stationary": Stationary(),
    "closed-loop": ClosedLoop(),
}


DEFAULT_SCHEME = "closed-loop"


def as_scheme(scheme: str | Scheme[Model]) -> Scheme[Model]:
    """Return a scheme given by name or as an object."""
    if isinstance(scheme, Scheme):
        return scheme
    return SCHEMES[check_choice(scheme, "scheme", SCHEMES)]
