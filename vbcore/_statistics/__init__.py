"""Statistics: functions of generalised means, and any other function of a series."""

from vbcore._statistics.base import Evaluation, ShrunkWindow, Statistic, Window, default_window
from vbcore._statistics.custom import GeneralizedMean, as_statistic
from vbcore._statistics.moments import (
    Autocorrelation,
    Autocovariance,
    Mean,
    PartialAutocorrelation,
    YuleWalker,
)

__all__ = [
    "Autocorrelation",
    "Autocovariance",
    "Evaluation",
    "GeneralizedMean",
    "Mean",
    "PartialAutocorrelation",
    "ShrunkWindow",
    "Statistic",
    "Window",
    "YuleWalker",
    "as_statistic",
    "default_window",
]
