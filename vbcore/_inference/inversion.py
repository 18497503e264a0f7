"""From a test to the hull of the values that it does not reject."""

from collections.abc import Callable

from vbcore._progress import watched

_EDGE = 1 - 1e-6
_TOLERANCE = 1e-4  # standard errors
_DISTANCES = (32, 16, 10, 7, 5, 4, 3, 2, 1, 0)  # standard errors


def farthest_accepted(
    margin: Callable[[float], float], estimate: float, standard_error: float, side: int
) -> float:
    """The end of the interval above (side = 1) or below (side = −1) an estimated correlation.

    `margin(c)` is continuous, and negative where c is rejected. The accepted values need not be
    one stretch, so the scan comes in from outside. The result is the first rejected value.
    """
    trials = [estimate + side * distance * standard_error for distance in _DISTANCES]
    trials += [side * near for near in (_EDGE, 0.999, 0.99, 0.97, 0.9)]
    inside = (c for c in trials if abs(c) <= _EDGE and side * (c - estimate) >= 0)
    rejected = None
    scan = sorted(inside, key=lambda c: -side * c)
    for value in watched(scan, len(scan), "searching for an end of the interval"):
        point = value, margin(value)
        if point[1] >= 0:
            if rejected is None:
                return float(side)
            return _crossing(margin, point, rejected, _TOLERANCE * standard_error)
        rejected = point
    return estimate


def _crossing(
    margin: Callable[[float], float],
    accepted: tuple[float, float],
    rejected: tuple[float, float],
    tolerance: float,
) -> float:
    """Close the bracket by false position (the Illinois form), and return its rejected end.

    SciPy's root finders return a point on either side, and importing them takes longer than a test.
    """
    (inner, above), (outer, below), last = accepted, rejected, 0
    while (width := abs(outer - inner)) > tolerance:
        least = tolerance / width / 2
        value = inner + (outer - inner) * min(max(above / (above - below), least), 1 - least)
        if value in (inner, outer):
            break
        if (height := margin(value)) >= 0:
            inner, above, below, last = value, height, below / 2 if last > 0 else below, 1
        else:
            outer, below, above, last = value, height, above / 2 if last < 0 else above, -1
    return outer
