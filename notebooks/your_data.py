# %% [markdown]
# # Is your series autocorrelated?
#
# This notebook reads one series from a file, tests one of its autocorrelations, and shows whether
# the answer depends on the scheme. To run it on your own file, and get `build/report.ipynb`:
#
#     make report DATA=file.csv COLUMN=name
#
# or set the parameters below. Without a file it uses the yearly sunspot numbers.

# %% tags=["parameters"]
DATA = None  # a text file or an .xlsx workbook
COLUMN = None  # a name, or a position from 1; needed only if several columns hold numbers
MISSING = "error"  # or "drop", to join the values on either side of a gap
DIFFERENCE = False  # test the changes from one value to the next
LAG = 1
VALUE = 0.0  # the autocorrelation under the null hypothesis
SEED = 0

# %%
import warnings

import numpy as np

import vbcore as vb

# Warnings belong in the report, as plain lines.
warnings.showwarning = lambda message, *place, **more: print("warning:", message)

# %% [markdown]
# ## What was read?

# %%
if DATA is None:
    x = vb.load_dataset("sunspots")
else:
    x = vb.read_series(DATA, column=COLUMN, missing=MISSING)
print("source:", DATA or "sunspots")
print("column:", COLUMN or "the only one")
print(f"{len(x)} values, from {x[0]:g} (oldest) to {x[-1]:g} (newest)")
if DIFFERENCE:
    x = np.diff(x)
    print(f"the analysis is of their {len(x)} differences")

# %% [markdown]
# ## What does the test say?
#
# It assumes a stationary series. A warning here means that the result may not be what it seems.

# %%
test = vb.autocorrelation_test(x, VALUE, lag=LAG, rng=SEED)
test

# %%
low, high = test.confidence_interval()
verdict = "rejected" if test.pvalue <= 0.05 else "not rejected"
print(f"At the 5% level, a lag-{LAG} autocorrelation of {VALUE:g} is {verdict}.")
print(f"The 95% interval runs from {low:.3f} to {high:.3f}.")

# %% [markdown]
# ## Do the resamples look like the data?
#
# If they lack a feature that the data have, such as bursts or a season, be wary of the interval.

# %%
warnings.simplefilter("ignore", vb.VbcoreWarning)  # each would repeat what was said above
test.plot()

# %% [markdown]
# ## Is the series nonlinear?
#
# Small p-values speak against a linear model, and so against the sieve and the usual ±1.96/√n band.

# %%
try:
    print(vb.nonlinearity_test(x))
except ValueError as error:
    print("not tested:", error)

# %% [markdown]
# ## Does the scheme matter?

# %%
for scheme in ("closed-loop", "stationary", "sieve"):
    other = vb.autocorrelation_test(x, VALUE, lag=LAG, scheme=scheme, rng=SEED)
    low, high = other.confidence_interval()
    print(f"{scheme:<12} p = {other.pvalue:.3f}   95% interval {low:.3f} to {high:.3f}")

# %% [markdown]
# ## What about other lags?
#
# Each interval holds for its own lag, so about one in twenty misses by chance.

# %%
vb.plot_acf(x, rng=SEED)
