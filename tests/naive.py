"""Slow, obvious versions of the compiled kernels. They share no code with the package."""

import numpy as np
