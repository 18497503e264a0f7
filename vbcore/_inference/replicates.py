"""A statistic on many resamples, and its population value θ* in the bootstrap process."""

import math
from typing import NamedTuple

import numpy as np

from vbcore._schemes import Model
from vbcore._statistics import Evaluation, Statistic, Window
from vbcore._statistics.custom import check_same_shape
from vbcore._streams import Streams
from vbcore._types import Floats
from vbcore._warning import warn


class Replicates(NamedTuple):
    """In working units, with resamples on the last axis. Undefined ones are left out."""

    values: Floats
    variances: Floats | None
    population: Floats | None
    n_undefined: int

    @property
    def centre(self) -> Floats:
        """θ*, or the resamples' mean for a statistic that has no population value."""
        return self.values.mean(axis=-1) if self.population is None else self.population

    def studentised(self, n: int) -> Floats:
        """T* = √n (θ̂* − θ*)/√τ̂*."""
        assert self.variances is not None
        return (self.values - self.centre[..., None]) * np.sqrt(n / self.variances)


class Resampling(NamedTuple):
    """Which resamples to draw. Using it again draws on the same random numbers."""

    size: int
    streams: Streams
    workers: int = 1

    def replicate(self, model: Model, statistic: Statistic, window: Window | None) -> Replicates:
        """Evaluate `statistic` on the model's resamples, with τ̂ if a window is given."""
        data = model._data
        parts = list(
            model._reduce(
                lambda block: statistic._evaluate(block, data, window),
                self.size,
                len(data.y),
                self.streams,
                self.workers,
            )
        )
        check_same_shape(statistic, parts[0], parts)
        values, variances, means = parts[0] if len(parts) == 1 else Evaluation.join(parts)
        usable = np.isfinite(values)
        if variances is not None:
            usable &= has_spread(statistic, variances)
        n_undefined = 0
        if not usable.all():
            defined = usable.reshape(-1, self.size).all(axis=0)
            n_undefined = self.size - int(defined.sum())
            if n_undefined >= self.size - 1:
                raise ValueError(undefined_message(statistic, n_undefined, self.size))
            values = values[..., defined]
            variances = None if variances is None else variances[..., defined]
        return Replicates(values, variances, _population(model, statistic, means), n_undefined)


def has_spread(statistic: Statistic, variances: Floats) -> np.ndarray:
    """Whether τ̂ is positive. Our own statistics are of order 1, so their rounding shows as such."""
    floor = 0.0 if statistic._max_lag is None else 1e-20
    return (variances > floor) & (variances < math.inf)


def _population(model: Model, statistic: Statistic, means: Floats | None) -> Floats | None:
    """θ* in closed form where one exists, and otherwise from the pooled resamples."""
    moments = None if statistic._max_lag is None else model._exact_moments(statistic._max_lag)
    if moments is not None:
        with np.errstate(all="ignore"):
            population = statistic._of_moments(*moments)
    elif means is None:
        return None
    else:
        finite = means[:, np.isfinite(means).all(axis=0)]
        population = statistic._of_means(finite.sum(axis=1) / finite.shape[1])
    if population is not None and not np.isfinite(population).all():
        raise ValueError(f"the statistic {statistic!r} is undefined in the bootstrap process")
    return population


def undefined_message(statistic: Statistic, n_undefined: int, size: int) -> str:
    return (
        f"the statistic {statistic!r} or its variance is undefined on {n_undefined} of {size} "
        "resamples (it gave NaN, or the resample was constant)"
    )


def report_undefined(statistic: Statistic, n_undefined: int, size: int) -> None:
    if n_undefined:
        warn(f"{undefined_message(statistic, n_undefined, size)}; they were left out")


def tail_rank(alpha: float, size: int, *, strict: bool = False) -> int:
    """The largest r for which r/(size + 1) is at most alpha or, if `strict`, below it."""
    share = round(alpha * (size + 1), 9)  # 1 − 0.95 is not exactly 0.05
    return math.ceil(share) - 1 if strict else math.floor(share)


def report_too_few(size: int, alpha: float, consequence: str) -> None:
    warn(
        f"{size} resamples are too few for a tail of {100 * alpha:.3g}%, so {consequence}; "
        f"use at least {math.ceil(round(1 / alpha, 9))}"
    )
