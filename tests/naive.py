"""Slow, obvious versions of the compiled kernels. They share no code with the package."""

import numpy as np


def symptoms(x):
    """Half von Neumann's ratio, the kurtosis, and R² and residuals of a line through x."""
    y = (x - x.mean()) / x.std()
    t = np.arange(len(y))
    residuals = y - np.polyval(np.polyfit(t, y, 1), t)
    return (np.diff(y) ** 2).sum() / (2 * len(y)), (y**4).mean(), 1 - residuals.var(), residuals
