"""Bootstrap inference for nonlinear time series, and a replication of the Volterra bootstrap."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# Names load on first use, so that `vbcore --help` does not wait for Numba.
_HOMES = {
    "Autocorrelation": "_statistics",
    "Autocovariance": "_statistics",
    "ClosedLoop": "_schemes",
    "GeneralizedMean": "_statistics",
    "Mean": "_statistics",
    "PartialAutocorrelation": "_statistics",
    "Sieve": "_schemes",
    "Stationary": "_schemes",
    "Study": "_studies",
    "VbcoreWarning": "_warning",
    "Volterra": "_schemes",
    "YuleWalker": "_statistics",
    "autocorrelation_test": "_inference.autocorrelation",
    "bootstrap": "_inference.bootstrap",
    "load_dataset": "_datasets",
    "nonlinearity_test": "_inference.nonlinearity",
    "plot_acf": "_plots",
    "read_series": "_reading",
    "simulate": "_processes",
}
__all__ = list(_HOMES)

if TYPE_CHECKING:
    from vbcore._datasets import load_dataset as load_dataset
    from vbcore._inference.autocorrelation import autocorrelation_test as autocorrelation_test
    from vbcore._inference.bootstrap import bootstrap as bootstrap
    from vbcore._inference.nonlinearity import nonlinearity_test as nonlinearity_test
    from vbcore._plots import plot_acf as plot_acf
    from vbcore._processes import simulate as simulate
    from vbcore._reading import read_series as read_series
    from vbcore._schemes import ClosedLoop as ClosedLoop
    from vbcore._schemes import Sieve as Sieve
    from vbcore._schemes import Stationary as Stationary
    from vbcore._schemes import Volterra as Volterra
    from vbcore._statistics import Autocorrelation as Autocorrelation
    from vbcore._statistics import Autocovariance as Autocovariance
    from vbcore._statistics import GeneralizedMean as GeneralizedMean
    from vbcore._statistics import Mean as Mean
    from vbcore._statistics import PartialAutocorrelation as PartialAutocorrelation
    from vbcore._statistics import YuleWalker as YuleWalker
    from vbcore._studies import Study as Study
    from vbcore._warning import VbcoreWarning as VbcoreWarning


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'vbcore' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"vbcore.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
