"""Trials for the tests, in a module that worker processes can import."""

import contextlib
import os
import signal

from threadpoolctl import threadpool_info

import vbcore as vb


def moments(rng, n):
    x = rng.random(n)
    return {"mean": x.mean(), f"last of {n}": x[-1], "high": x[0] > 0.5}


def moments_study(**changes):
    cases = {"short": {"n": 3}, 'long, "quoted" #1': {"n": 10}}
    design = {"name": "moments", "trial": moments, "cases": cases, "runs": 30, "seed": 1}
    return vb.Study(**design | changes)


def sometimes_raises(rng):
    value = rng.random()
    if value < 0.25:
        raise ArithmeticError("unlucky")
    return {"value": value}


def kills_its_worker_once(rng, marker):
    value = rng.random()
    if value < 0.05:
        with contextlib.suppress(FileExistsError):
            marker.touch(exist_ok=False)
            os.kill(os.getpid(), signal.SIGKILL)
    return {"value": value}


def blas_threads(rng):
    pools = [pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"]
    return {"threads": max(pools, default=1)}
