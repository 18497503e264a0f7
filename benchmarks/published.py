"""The published test beside the same work on scikit-learn, and on NumPy and LAPACK."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import lapack
from sklearn.kernel_ridge import KernelRidge
from timing import race

import vbcore as vb

N, RESAMPLES, VALUE = 100, 250, 0.5
PENALTIES = (1e-6, 1e-5, 1e-4)


def windows(noise: np.ndarray, memory: int) -> np.ndarray:
    return np.ascontiguousarray(sliding_window_view(noise, memory, axis=-1)).reshape(-1, memory)


def grams(inputs: np.ndarray) -> Iterator[tuple[int, int, np.ndarray]]:
    """The 300 Gram matrices, grown by one lag and one order at a time."""
    inner = np.zeros((N, N))
    for memory in range(1, 31):
        inner += np.outer(inputs[:, memory - 1], inputs[:, memory - 1])
        gram = np.ones((N, N))
        for order in range(1, 11):
            gram = gram * inner + 1
            yield order, memory, gram


def synthesise(predict: Callable, inputs: np.ndarray, order: int, memory: int) -> np.ndarray:
    fresh = windows(np.random.default_rng(1).standard_normal((RESAMPLES, N + memory - 1)), memory)
    out = []
    for part in np.array_split(fresh, 50):  # in cache, which is faster than all at once
        inner = part @ inputs[:, :memory].T
        gram = inner + 1
        for _ in range(order - 1):
            gram *= inner
            gram += 1
        out.append(predict(gram))
    return np.concatenate(out).reshape(RESAMPLES, N)


def pvalue(x: np.ndarray, resamples: np.ndarray) -> float:
    y = np.vstack((x, resamples))
    y -= y.mean(axis=1, keepdims=True)
    y /= y.std(axis=1, keepdims=True)
    rho = np.einsum("bt,bt->b", y[:, 1:], y[:, :-1]) / N
    v = y[:, :-1] * (y[:, 1:] - rho[:, None] * y[:, :-1])
    v -= v.mean(axis=1, keepdims=True)
    tau = np.einsum("bt,bt->b", v, v)
    for h in range(1, 11):
        tau += 2 * (1 - h / 11) * np.einsum("bt,bt->b", v[:, h:], v[:, :-h])
    d = np.abs(rho - np.append(VALUE, np.full(RESAMPLES, rho[1:].mean()))) / np.sqrt(tau)
    return (np.sum(d[1:] > d[0]) + 1) / (RESAMPLES + 1)


def with_scikit_learn(x: np.ndarray, inputs: np.ndarray) -> tuple[int, int, float]:
    """All 900 fits. The paper's kernel is not one of scikit-learn's, so it is precomputed."""
    y, best = x - x.mean(), None
    for order, memory, gram in grams(inputs):
        for penalty in PENALTIES:
            ridge = penalty * gram.trace() / N
            fit = KernelRidge(alpha=ridge, kernel="precomputed").fit(gram, y)
            score = np.sum((ridge * fit.dual_coef_) ** 2)
            if best is None or score < best[0]:
                best = score, order, memory, fit
    _, order, memory, fit = best
    return order, memory, pvalue(x, synthesise(fit.predict, inputs, order, memory))


def with_lapack(x: np.ndarray, inputs: np.ndarray) -> tuple[int, int, float]:
    """Only the 300 fits with the smallest penalty, as a larger one never fits better."""
    y, best = x - x.mean(), None
    for order, memory, gram in grams(inputs):
        ridge, penalised = PENALTIES[0] * gram.trace() / N, gram.copy()
        penalised.ravel()[:: N + 1] += ridge
        alpha = lapack.dposv(penalised.T, y, lower=True, overwrite_a=True)[1]
        score = ridge**2 * (alpha @ alpha)
        if best is None or score < best[0]:
            best = score, order, memory, alpha
    _, order, memory, alpha = best
    return order, memory, pvalue(x, synthesise(lambda gram: gram @ alpha, inputs, order, memory))


def whole_test(process: str) -> dict[str, float]:
    x = vb.simulate(process, N, rng=0)

    def ours():
        options = {"method": "published", "centre": "resamples", "n_resamples": RESAMPLES}
        return vb.autocorrelation_test(x, VALUE, rng=0, **options)

    inputs, model = np.array(vb.Volterra(1, 30).fit(x, rng=0).inputs), ours().model
    for baseline in (with_scikit_learn, with_lapack):
        if baseline(x, inputs)[:2] != (model.order, model.memory):
            raise RuntimeError(f"{baseline.__name__} selects another model, so the work differs")
    return race(
        {
            "vbcore": ours,
            "scikit-learn": lambda: with_scikit_learn(x, inputs),
            "NumPy": lambda: with_lapack(x, inputs),
        }
    )


def synthesis() -> dict[str, float]:
    """(1 + e·e′)² is scikit-learn's own kernel, and ours with binomial weights."""
    x = vb.simulate("bilinear", N, rng=0)
    model = vb.Volterra(2, 30, 1e-6, weights="binomial").fit(x, rng=0)
    peer = KernelRidge(alpha=1e-3, kernel="poly", degree=2, gamma=1, coef0=1).fit(model.inputs, x)
    rng = np.random.default_rng(1)
    return race(
        {
            "vbcore": lambda: model.sample(RESAMPLES, rng=1),
            "scikit-learn": lambda: peer.predict(
                windows(rng.standard_normal((RESAMPLES, N + 29)), 30)
            ),
        }
    )


def measure() -> list[dict]:
    # Our time depends on the series, so the test is timed on each of the paper's four.
    tests = [whole_test(process) for process in ("P1", "P2", "P3", "P4")]
    mean = {name: np.mean([test[name] for test in tests]) for name in tests[0]}
    races = [("whole test", mean, "scikit-learn"), ("whole test", mean, "NumPy")]
    return [
        {
            "work": work,
            "baseline": baseline,
            "ours, ms": times["vbcore"],
            "baseline, ms": times[baseline],
            "ratio": times[baseline] / times["vbcore"],
        }
        for work, times, baseline in [*races, ("synthesis", synthesis(), "scikit-learn")]
    ]
