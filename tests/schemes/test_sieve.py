import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.regression.linear_model import yule_walker
from statsmodels.tsa.arima_process import ArmaProcess

import vbcore as vb
from vbcore._schemes.autoregression import impose_autocorrelation

PHI = np.array([0.5, -0.3, 0.1])


@pytest.mark.parametrize("process", ["ar", "ma", "seasonal"])
def test_fit_agrees_with_statsmodels(process):
    x = vb.simulate(process, 300, rng=0)
    fits = [yule_walker(x, order, method="mle") for order in range(1, 21)]
    best = min(fits, key=lambda fit: 300 * np.log(fit[1] ** 2) + 2 * len(fit[0]))
    assert_allclose(vb.Sieve().fit(x).coefficients, best[0])


@pytest.mark.parametrize("lag", [1, 2, 5, 60])
@pytest.mark.parametrize("value", [-0.99, 0.0, 0.4, 0.999])
def test_the_autoregression_under_the_null_has_that_autocorrelation(lag, value):
    phi, scale = impose_autocorrelation(PHI, lag, value, 100)
    null, fitted = ArmaProcess.from_coeffs(phi), ArmaProcess.from_coeffs(PHI)
    assert len(phi) == max(3, lag)
    assert null.isstationary
    assert null.acf(lag + 1)[lag] == pytest.approx(value, abs=1e-7)
    assert scale**2 * null.acovf(1)[0] == pytest.approx(fitted.acovf(1)[0])


def test_a_null_that_already_holds_changes_nothing():
    phi, scale = impose_autocorrelation(PHI, 2, ArmaProcess.from_coeffs(PHI).acf(3)[2], 100)
    assert_allclose(np.append(phi, scale), np.append(PHI, 1))


def test_the_null_moves_the_inverse_spectrum_along_one_cosine():
    def inverse_autocovariances(phi):
        polynomial = np.append(1, -phi)
        return np.correlate(polynomial, polynomial, "full")[3:]

    null = inverse_autocovariances(impose_autocorrelation(PHI, 2, 0.5, 100)[0])
    fitted = inverse_autocovariances(PHI)
    change = null * fitted[3] / null[3] - fitted
    assert change[1] == pytest.approx(0, abs=1e-9)
    assert change[0] == pytest.approx(-0.5 * 2 * change[2])
