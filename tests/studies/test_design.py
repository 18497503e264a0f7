import functools
import math
from dataclasses import dataclass

import numpy as np
import pytest

from vbcore._studies.design import describe


@dataclass(frozen=True)
class Scheme:
    orders: range


class Plain:
    def __init__(self, size):
        self.size = size


def test_settings_become_plain_data():
    settings = {"a": Scheme(range(2)), "b": (np.int8(1), math.inf), "c": math.sin, "d": Plain(2)}
    assert describe(settings) == {
        "a": {"Scheme": {"orders": [0, 1]}},
        "b": [1, "inf"],
        "c": "sin()",
        "d": {"Plain": {"size": 2}},
    }


@pytest.mark.parametrize("make", [lambda k: np.full(3, k), lambda k: functools.partial(pow, k)])
def test_arrays_and_partial_functions_are_told_apart_by_content(make):
    assert describe(make(1)) == describe(make(1)) != describe(make(2))


def test_a_generator_is_refused():
    with pytest.raises(TypeError, match="Generator"):
        describe(np.random.default_rng(0))
