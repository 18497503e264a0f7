"""The published scheme: a Volterra series in independent Gaussian inputs, fitted as a ridge."""

from vbcore._schemes.volterra.scheme import Volterra, VolterraModel

__all__ = ["Volterra", "VolterraModel"]
