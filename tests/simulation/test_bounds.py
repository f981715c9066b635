# SPDX-License-Identifier: GPL-3.0-or-later
"""The bounds, against their definitions worked out the slow way."""

import math

import numpy as np
import pytest
from channel import all_codewords
from gnuradio import mbbp
from scipy import integrate, optimize, stats


def test_uncoded_bpsk():
    assert mbbp.uncoded_ber(0) == pytest.approx(0.0786496)
    assert mbbp.uncoded_ber([[9.5879]]) == pytest.approx(np.array([[1e-5]]), rel=1e-3)


@pytest.mark.parametrize("name", ["golay24", "bch(15,11)", "shortened(bch(31,16),5)"])
def test_the_union_bounds_are_sums_over_the_words(name):
    code = mbbp.Code(name)
    weights = all_codewords(code).sum(axis=1)[1:]
    terms = stats.norm.sf(np.sqrt(2 * code.rate * weights * 10**0.5))
    assert mbbp.union_bound_fer(code, 5) == pytest.approx(terms.sum())
    assert mbbp.union_bound_ber(code, 5) == pytest.approx(terms @ weights / code.n)
    assert mbbp.union_bound_fer(code, [-10]) == [1]


def test_the_union_bound_of_a_long_code_tends_to_its_first_term():
    code = mbbp.Code("hamming(1023)")
    first = 1023 * 1022 / 6 * stats.norm.sf(math.sqrt(2 * code.rate * 3 * 10**1.3))
    assert mbbp.union_bound_fer(code, 13) / first == pytest.approx(1, rel=1e-4)


def test_errors_that_ml_makes_lie_just_under_the_union_bound(golay):
    (point,) = mbbp.simulate(golay, "auto", 5, errors=400, workers=1)
    assert 0.5 < point.ml_errors / point.frames / mbbp.union_bound_fer(golay, 5) < 1


@pytest.mark.parametrize("ebn0_db", [-2, 1, 3, 6, 12])
@pytest.mark.parametrize("name", ["qr(47)", "bch(127,64)", "bch(63,57)"])
def test_the_gallager_bound_follows_its_definition(name, ebn0_db):
    code = mbbp.Code(name)
    sigma = math.sqrt(1 / (2 * code.rate * 10 ** (ebn0_db / 10)))

    def log_bound(rho):
        def integrand(y):
            densities = [math.exp(-((y - x) ** 2) / (2 * sigma**2)) for x in (-1, 1)]
            return (sum(each ** (1 / (1 + rho)) for each in densities) / 2) ** (1 + rho)

        area = integrate.quad(integrand, -15, 15, points=[-1, 0, 1])[0]
        e0 = -math.log(area / (sigma * math.sqrt(2 * math.pi)))
        return -code.n * (e0 - rho * code.rate * math.log(2))

    inner = optimize.minimize_scalar(log_bound, bounds=(0, 1), method="bounded").fun
    expected = math.exp(min(inner, log_bound(0), log_bound(1)))
    assert mbbp.gallager_bound(code, ebn0_db) / expected == pytest.approx(1, rel=1e-3)


def test_what_cannot_be_computed_is_refused(golay):
    with pytest.raises(ValueError, match="weight"):
        mbbp.union_bound_fer(mbbp.Code("bch(127,64)"), 3)
    with pytest.raises(ValueError, match="finite"):
        mbbp.gallager_bound(golay, math.inf)


@pytest.mark.parametrize("ebn0_db", [-5, 1, 3, 6])
@pytest.mark.parametrize("name", ["golay24", "ebch(128,64)", "bch(63,57)"])
def test_the_normal_approximation_follows_its_definition(name, ebn0_db):
    code = mbbp.Code(name)
    received = stats.norm(1, math.sqrt(1 / (2 * code.rate * 10 ** (ebn0_db / 10))))

    def information(y):
        return math.log2(2 * received.pdf(y) / (received.pdf(y) + received.pdf(-y)))

    capacity = received.expect(information, lb=-8 * received.std(), ub=1 + 8 * received.std())
    dispersion = received.expect(
        lambda y: (information(y) - capacity) ** 2,
        lb=-8 * received.std(),
        ub=1 + 8 * received.std(),
    )
    margin = code.n * capacity - code.k + math.log2(code.n) / 2
    expected = stats.norm.sf(margin / math.sqrt(code.n * dispersion))
    assert mbbp.normal_approximation(code, ebn0_db) / expected == pytest.approx(1, rel=1e-3)


def test_the_normal_approximation_falls_from_1_to_0():
    rates = mbbp.normal_approximation(
        mbbp.Code("ebch(128,64)"), np.arange(-100, 100).reshape(2, -1)
    )
    assert rates.shape == (2, 100) and (np.diff(rates.ravel()) <= 0).all()
    assert (rates[0, 0], rates[-1, -1]) == (1, 0)
