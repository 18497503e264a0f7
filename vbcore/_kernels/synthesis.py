"""Passing inputs through a Volterra filter of memory m.

`noise` has a row for each resample: the last m − 1 inputs of the burn-in, then one input for each
output. Earlier inputs of the burn-in cannot reach an output. Windows go through matrix products
in tiles that stay in cache.
"""

import numpy as np

from vbcore._kernels.jit import kernel
from vbcore._types import Floats

_TILE = 128


@kernel
def fill_windows(inputs: Floats, windows: Floats) -> None:
    """windows[j, t] = εₜ₋ⱼ, where `inputs` starts m − 1 steps before the first output."""
    memory, width = windows.shape
    for j in range(memory):
        lagged = inputs[memory - 1 - j :]
        for t in range(width):
            windows[j, t] = lagged[t]


@kernel
def from_dual(noise: Floats, inputs: Floats, alpha: Floats, weights: Floats) -> Floats:
    """X*ₜ = Σₛ αₛ Σᵢ weightsᵢ (eₛ·e*ₜ)ⁱ, with eₛ the rows of `inputs`."""
    n, memory = inputs.shape
    lanes, length = noise.shape[0], noise.shape[1] - memory + 1
    block = np.empty((length, lanes))
    for first in range(0, length, _TILE):
        width = min(_TILE, length - first)
        windows, inner = np.empty((memory, width)), np.empty((n, width))
        term, total = np.empty(width), np.zeros(width)
        for b in range(lanes):
            fill_windows(noise[b, first:], windows)
            np.dot(inputs, windows, inner)
            for s in range(n):
                for t in range(width):
                    term[t] = weights[-1]
                for i in range(len(weights) - 2, -1, -1):
                    weight = weights[i]
                    for t in range(width):
                        term[t] = term[t] * inner[s, t] + weight
                share = alpha[s]
                for t in range(width):
                    total[t] += share * term[t]
            for t in range(width):
                block[first + t, b] = total[t]
                total[t] = 0.0
    return block


@kernel
def from_kernels(noise: Floats, top: Floats, lower: Floats) -> Floats:
    """X*ₜ = h⁽⁰⁾ + e*ₜ·(h⁽¹⁾ + e*ₜ·(h⁽²⁾ + …)), contracting one axis at a time.

    `top` is h⁽ᵖ⁾ as (mᵖ⁻¹, m). `lower` holds h⁽⁰⁾ … h⁽ᵖ⁻¹⁾, flattened and joined.
    """
    memory = top.shape[1]
    lanes, length = noise.shape[0], noise.shape[1] - memory + 1
    block = np.empty((length, lanes))
    tile = max(1, min(_TILE, 2**20 // len(top)))
    for first in range(0, length, tile):
        width = min(tile, length - first)
        windows, partial = np.empty((memory, width)), np.empty((len(top), width))
        total = np.zeros(width)
        for b in range(lanes):
            fill_windows(noise[b, first:], windows)
            np.dot(top, windows, partial)
            rows, end = len(top), len(lower)
            while end > 1:
                for r in range(rows // memory):
                    for j in range(memory):
                        source = r * memory + j
                        coefficient = lower[end - rows + source]
                        for t in range(width):
                            total[t] += (partial[source, t] + coefficient) * windows[j, t]
                    for t in range(width):
                        partial[r, t] = total[t]
                        total[t] = 0.0
                rows, end = rows // memory, end - rows
            for t in range(width):
                block[first + t, b] = partial[0, t] + lower[0]
    return block
