"""Fit, resample and take ρ̂(1) of each resample, beside tsbootstrap and arch at their best."""

import numba
import numpy as np
import tsbootstrap
from arch.bootstrap import StationaryBootstrap, optimal_block_length
from timing import race

import vbcore as vb

SIZES = [(100, 250), (1_000, 999), (10_000, 999)]
# tsbootstrap's compiled reducers cannot take ρ̂(1). Their mean is less work, so it is shown apart.
MEAN_ONLY = "tsbootstrap, compiled mean"


@numba.njit(fastmath=True)
def rho(x):
    mean, products, squares = x.mean(), 0.0, 0.0
    for t in range(len(x) - 1):
        products += (x[t] - mean) * (x[t + 1] - mean)
        squares += (x[t] - mean) ** 2
    return products / (squares + (x[-1] - mean) ** 2)


@numba.njit
def rho_of_rows(rows):
    return np.array([rho(row) for row in rows])


def tsbootstrap_paths(x: np.ndarray, size: int, method) -> dict:
    options = {"method": method, "n_bootstraps": size, "random_state": 0}
    paths = {
        "tsbootstrap, reduce": lambda: tsbootstrap.bootstrap_reduce(
            x, statistic=lambda rows, _: rho_of_rows(rows), vectorized=True, **options
        ),
        "tsbootstrap, compiled": lambda: rho_of_rows(
            tsbootstrap.bootstrap(x, backend="compiled", **options).values()
        ),
        MEAN_ONLY: lambda: tsbootstrap.bootstrap_reduce(
            x, statistic="mean", backend="compiled", **options
        ),
    }
    return {name: path for name, path in paths.items() if is_supported(path)}


def is_supported(path) -> bool:
    try:
        path()
    except tsbootstrap.MethodConfigError:
        return False
    return True


def with_arch(x: np.ndarray, size: int) -> np.ndarray:
    length = max(1.0, optimal_block_length(x)["stationary"].iloc[0])
    return StationaryBootstrap(length, x, seed=0).apply(rho, size)


def compare(n: int, size: int) -> list[dict]:
    x = vb.simulate("ar", n, rng=0)
    sieves = tsbootstrap_paths(x, size, tsbootstrap.SieveAR())
    blocks = tsbootstrap_paths(x, size, tsbootstrap.StationaryBlock())
    blocks["arch"] = lambda: with_arch(x, size)
    rows = []
    for scheme, peers in (("sieve", sieves), ("stationary", blocks), ("closed-loop", sieves)):
        options = {"scheme": scheme, "n_resamples": size, "rng": 0}
        times = race(peers | {"ours": lambda o=options: vb.bootstrap(x, vb.Autocorrelation(), **o)})
        ours, mean_only = times.pop("ours"), times.pop(MEAN_ONLY, None)
        peer = min(times, key=times.get)
        rows.append(
            {
                "scheme": scheme,
                "n": n,
                "B": size,
                "fastest peer": peer,
                "ours, ms": ours,
                "peer, ms": times[peer],
                "ratio": times[peer] / ours,
                f"{MEAN_ONLY}, ms": mean_only,
            }
        )
    return rows


def measure() -> list[dict]:
    return sorted((row for size in SIZES for row in compare(*size)), key=lambda row: row["scheme"])
