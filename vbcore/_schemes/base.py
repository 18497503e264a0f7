"""What every scheme and every fitted model offers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import ClassVar, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from vbcore._checks import check_integer
from vbcore._progress import watched
from vbcore._series import Standardised, as_series, standardise
from vbcore._statistics import Statistic
from vbcore._streams import Streams, block_widths
from vbcore._summary import Printable
from vbcore._threads import single_threaded_blas
from vbcore._types import Floats, Seed

BURN_IN = 100
Reduced = TypeVar("Reduced")

# Until it has freed a large array, glibc hands each block back to the system, and touching the next
# one's fresh pages takes longer than resampling. This array is never touched, so it costs nothing.
np.empty(30 * 2**20, np.uint8)


@dataclass(frozen=True, eq=False, repr=False)
class Model(Printable, ABC):
    """A scheme fitted to one series: a stationary process that can be sampled."""

    _scheme: ClassVar[str]
    _data: Standardised

    def sample(self, size: int, *, length: int | None = None, rng: Seed = None) -> Floats:
        """Draw resamples, in the data's units.

        Parameters
        ----------
        size : int
            How many.
        length : int, optional
            The length of each. By default, that of the data.
        rng : optional
            Anything that `numpy.random.default_rng` takes.

        Returns
        -------
        numpy.ndarray
            Of shape (size, length).

        Examples
        --------
        >>> import vbcore as vb
        >>> vb.Sieve().fit(vb.load_dataset("nile")).sample(3, length=50, rng=0).shape
        (3, 50)
        """
        size = check_integer(size, "size", 1)
        length = len(self._data.y) if length is None else check_integer(length, "length", 1)
        out, filled = np.empty((size, length)), 0
        for rows in self._reduce(np.transpose, size, length, Streams.of(rng)):
            out[filled : filled + len(rows)] = self._data.restore(rows)
            filled += len(rows)
        return out

    def _reduce(
        self,
        reduce: Callable[[Floats], Reduced],
        size: int,
        length: int,
        streams: Streams,
        workers: int = 1,
    ) -> Iterator[Reduced]:
        """Yield `reduce` of each block of standardised resamples, which it may overwrite."""
        widths = block_widths(size, length)

        def work(index: int) -> Reduced:
            return reduce(self._draw(streams.for_block(index), widths[index], length))

        indices = range(len(widths))
        if workers == 1 or len(widths) == 1:
            yield from watched(map(work, indices), len(widths), "resampling")
            return
        with single_threaded_blas():
            pool = ThreadPoolExecutor(workers)
            try:
                yield from watched(pool.map(work, indices), len(widths), "resampling")
            finally:
                pool.shutdown(cancel_futures=True)  # so that Ctrl-C waits for no queued block

    @abstractmethod
    def _draw(self, generator: np.random.Generator, lanes: int, length: int) -> Floats:
        """A block of standardised resamples, as (length, lanes)."""

    def _exact_moments(self, max_lag: int) -> tuple[float, Floats] | None:
        """The standardised process's mean and γ(0…max_lag), where a closed form exists."""
        return None

    def _under_null(self, lag: int, value: float) -> "Model":
        """The nearest model with ρ(lag) = value; itself, if the scheme cannot impose that."""
        return self

    def _doubt_about(self, statistic: Statistic) -> str | None:
        """Why this model's resamples are known to be wrong for the statistic, if they are."""
        return None


@dataclass(frozen=True, eq=False, repr=False)
class ExactModel(Model):
    """A model whose mean and autocovariances have a closed form."""

    @abstractmethod
    def _exact_moments(self, max_lag: int) -> tuple[float, Floats]: ...

    @property
    def mean(self) -> float:
        """The exact mean of the fitted process."""
        return self._data.mean + self._data.scale * self._exact_moments(0)[0]

    def autocovariance(self, max_lag: int) -> Floats:
        """The exact autocovariances of the fitted process, at lags 0 to `max_lag`.

        Examples
        --------
        >>> import vbcore as vb
        >>> model = vb.Volterra(order=2, memory=3).fit(vb.load_dataset("nile"), rng=0)
        >>> model.autocovariance(4)[3:]  # the filter forgets after three steps
        array([0., 0.])
        """
        gamma = self._exact_moments(check_integer(max_lag, "max_lag", 0))[1]
        return self._data.restore_squared(gamma)


Fitted = TypeVar("Fitted", bound=Model, covariant=True)


class Scheme(ABC, Generic[Fitted]):
    """Frozen settings, whose `fit` gives a model."""

    def fit(self, x: ArrayLike, *, rng: Seed = None) -> Fitted:
        """Fit the scheme to a series.

        Parameters
        ----------
        x : array_like
            At least ten finite values, oldest first.
        rng : optional
            Anything that `numpy.random.default_rng` takes.

        Returns
        -------
        model
            It prints what was found, and its `sample` method draws resamples.

        Examples
        --------
        >>> import vbcore as vb
        >>> vb.Sieve().fit(vb.load_dataset("nile")).order
        2
        """
        return self._fit(standardise(as_series(x)), Streams.of(rng))

    @abstractmethod
    def _fit(self, data: Standardised, streams: Streams) -> Fitted: ...
