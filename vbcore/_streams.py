"""Random streams: one seed gives one answer, however the work is divided."""

from dataclasses import dataclass

import numpy as np

from vbcore._types import Bits, Seed

_FIT, _RESAMPLE = range(2)


@dataclass(frozen=True)
class Streams:
    """Independent generators that all derive from one `rng` argument.

    None repeats the numbers of `default_rng(rng)` itself, so a series simulated with seed 0 is
    still independent of the inputs and resamples drawn with seed 0.
    """

    key: int

    @classmethod
    def of(cls, rng: Seed) -> "Streams":
        words = np.random.default_rng(rng).bit_generator.random_raw(4)
        return cls(int.from_bytes(words.astype("<u8").tobytes(), "little"))

    def for_fit(self) -> np.random.Generator:
        return self._generator(_FIT, 0)

    def for_block(self, index: int) -> np.random.Generator:
        return self._generator(_RESAMPLE, index)

    def _generator(self, purpose: int, index: int) -> np.random.Generator:
        seed = np.random.SeedSequence(self.key, spawn_key=(purpose, index))
        return np.random.Generator(np.random.SFC64(seed))


def block_widths(size: int, length: int) -> list[int]:
    """How many of `size` resamples go in each block.

    A full block's width depends on the length alone, and its lanes draw one after the other, so
    asking for more resamples leaves the earlier ones as they were. Short series fill the cache;
    32 lanes fill the vector units; the longest series get fewer, to bound memory.
    """
    width = 8 if length > 2_000_000 else 32 * min(max(1024 // length, 1), 8)
    full, rest = divmod(size, width)
    return [width] * full + [rest] * (rest > 0)


def uniform_bits(generator: np.random.Generator, lanes: int, steps: int) -> Bits:
    """Uniform 32-bit integers, as (lanes, steps)."""
    raw = generator.bit_generator.random_raw((lanes * steps + 1) // 2)
    return raw.view(np.uint32)[: lanes * steps].reshape(lanes, steps)
