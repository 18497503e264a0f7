import multiprocessing
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import pytest
from numpy.testing import assert_array_equal

import vbcore as vb


def law(scheme, workers=1):
    x = vb.simulate("garch", 150, rng=0)
    return vb.autocorrelation_test(x, scheme=scheme, rng=1, workers=workers).distribution


def test_workers_and_concurrent_callers_change_nothing(scheme):
    with ThreadPoolExecutor(4) as pool:
        for result in pool.map(law, [scheme] * 4, [1, 2, 3, 2]):
            assert_array_equal(result, law(scheme))


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_a_forked_child_can_resample(scheme):
    expected = law(scheme, 2)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert_array_equal(pool.apply_async(law, (scheme, 2)).get(120), expected)


def test_an_interrupt_abandons_the_queued_blocks(x):
    calls = []

    def interrupted(series):
        calls.append(None)
        if len(calls) == 100:
            raise KeyboardInterrupt
        return series[0]

    with pytest.raises(KeyboardInterrupt):
        vb.bootstrap(x, interrupted, scheme="sieve", n_resamples=200_000, rng=0, workers=2)
    assert len(calls) < 100_000


@pytest.mark.parametrize("scheme", ["sieve", "stationary", "closed-loop"])
def test_resamples_are_never_held_all_at_once(scheme):
    x = vb.simulate("ar", 5000, rng=0)
    vb.autocorrelation_test(x, scheme=scheme, n_resamples=20, rng=0)  # compiles
    tracemalloc.start()
    vb.autocorrelation_test(x, scheme=scheme, n_resamples=4000, rng=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4000 * x.nbytes / 20
