# SPDX-License-Identifier: GPL-3.0-or-later
"""Constellations, map_bits and demap, against a plain sum over the points."""

import hashlib
import itertools

import numpy as np
import pytest
from gnuradio import digital, mbbp
from plain_modem import NAMES, assert_exact, gaussian, plain_llrs


@pytest.mark.parametrize("width", range(1, 9))
def test_random_constellations(width, instruction_set):
    random = np.random.default_rng(width)
    for variance, offset in itertools.product([100, 1, 1e-1, 1e-2, 1e-3, 1e-5], [0, 3 - 2j]):
        points = (gaussian(random, 2**width) + offset).astype(np.complex64)
        gains = gaussian(random, 301).astype(np.complex64)
        near = gains * random.choice(points, 301) + np.sqrt(variance) * gaussian(random, 301)
        anywhere = gaussian(random, 301) * 10 ** random.uniform(-2, 6, 301)
        for symbols in (near.astype(np.complex64), anywhere.astype(np.complex64)):
            for gain in (1, gains):
                found = mbbp.demap(symbols, points, variance, gain)
                assert_exact(found, plain_llrs(symbols, points, variance, gain))


GRID = np.add.outer([-3, -1, 1, 3], [-1j, 2j]).ravel()


@pytest.mark.parametrize(
    "constellation",
    [
        *NAMES,
        [0, 1],
        [1j, -1j, 3j, -3j],
        [1 + 2j, 3 + 2j, -1 + 2j, 7 + 2j],
        [1, 1, -1, -1],
        [1, 1j, 1, 1j],
        GRID,
        GRID.reshape(2, 2, 2).transpose(0, 2, 1).ravel(),
        np.add.outer(np.arange(16), 1j * np.arange(16)).ravel(),
    ],
    ids=lambda given: str(given)[:20],
)
def test_constellations_whose_axes_may_be_taken_apart(constellation):
    random = np.random.default_rng(1)
    points = mbbp.constellation_points(constellation)
    for variance in (3, 0.1, 0.003):
        symbols = random.choice(points, 500) + gaussian(random, 500) * np.sqrt(variance)
        assert_exact(mbbp.demap(symbols, points, variance), plain_llrs(symbols, points, variance))


@pytest.mark.parametrize("gain", [1e-12, 1e-6, -1, 0.6 - 0.8j, 1e6j, 1e12])
def test_any_gain_gives_the_same_llrs(gain):
    symbols = gaussian(np.random.default_rng(2), 200)
    found = mbbp.demap(gain * symbols, "8psk", 0.05 * abs(gain) ** 2, gain)
    assert_exact(found, plain_llrs(symbols, mbbp.constellation_points("8psk"), 0.05))


def test_shapes_and_a_variance_for_each_symbol():
    random = np.random.default_rng(3)
    symbols, gains = gaussian(random, (3, 5, 7)), gaussian(random, (5, 1))
    variances = random.uniform(0.1, 1, 7)
    found = mbbp.demap(symbols[:, :, ::-1], "16qam", variances, gains)
    assert (found.shape, found.dtype) == ((3, 5, 28), np.float32)
    points = mbbp.constellation_points("16qam")
    assert_exact(found[1, 2], plain_llrs(symbols[1, 2, ::-1], points, variances, gains[2]))
    assert mbbp.demap(0.5, "bpsk", 1).tolist() == [2]
    assert mbbp.demap(np.zeros((4, 0)), "8psk", 1).shape == (4, 0)


def test_a_symbols_llrs_depend_on_nothing_else(instruction_set):
    random = np.random.default_rng(4)
    symbols = random.integers(-999, 999, (70_000, 2)) @ [1, 1j] / 512
    points = random.integers(-99, 99, (32, 2)) @ [1, 1j] / 64
    whole = mbbp.demap(symbols, points, 0.01)
    assert hashlib.sha256(whole.tobytes()).hexdigest()[:16] == "4501d33288fe3aae"
    for place in (0, 17, 65_536, 69_999):
        alone = mbbp.demap(symbols[place], points, 0.01)
        np.testing.assert_array_equal(alone, whole[5 * place : 5 * place + 5])


@pytest.mark.parametrize("constellation", [*NAMES, [0, 1e-40], [3e38, -3e38j, 0, 1]], ids=str)
def test_no_input_gives_nan(constellation, instruction_set):
    parts = [0, 1e-45, -1e-20, 1, -1e20, 3e38, 1e300, np.inf, -np.inf, np.nan]
    odd = [complex(*pair) for pair in itertools.product(parts, parts)]
    symbols, gains = np.meshgrid(odd, odd)
    for variance in (5e-324, 1e-40, 1, 1e40, 1e308, np.inf, np.geomspace(1e-300, 1e300, 100)):
        for gain in (gains, 1e-29, 1e29, 0):
            llrs = mbbp.demap(symbols, constellation, variance, gain).reshape(*symbols.shape, -1)
            assert np.isfinite(llrs).all()
            assert not llrs[np.isnan(symbols) | np.isnan(gain) | (gain == 0)].any()


def test_an_infinite_symbol_is_certain():
    assert (mbbp.demap([complex(np.inf, -np.inf)], "qpsk", 1) * [1, -1] > 1e20).all()


@pytest.mark.parametrize("name", NAMES)
def test_a_named_constellation_is_gray_coded_with_energy_1(name):
    points = mbbp.constellation_points(name)
    assert len(points) == NAMES[name]
    assert np.mean(abs(points) ** 2) == pytest.approx(1)
    distances = abs(points[:, None] - points) + 9 * np.eye(len(points))
    neighbours = np.argwhere(distances < 1.001 * distances.min())
    assert {int(a ^ b).bit_count() for a, b in neighbours} == {1}


@pytest.mark.parametrize("name", NAMES)
def test_bits_come_back_and_need_not_fill_the_last_symbol(name):
    bits = np.random.default_rng(5).integers(0, 2, (9, 23))
    llrs = mbbp.demap(mbbp.map_bits(bits, name), name, 0.01)
    np.testing.assert_array_equal(llrs[:, :23] > 0, bits)
    assert (llrs[:, 23:] < 0).all()


def test_the_first_bit_is_the_highest():
    assert mbbp.map_bits([1, 1, 0, 0, 0, 1], np.arange(8)).tolist() == [6, 1]


@pytest.mark.parametrize("kind", ["bpsk", "qpsk", "8psk", "16qam"])
def test_gnuradios_objects_give_the_signs_of_its_own_demapper(kind):
    stock = getattr(digital, f"constellation_{kind}")()
    theirs = np.ravel([stock.calc_soft_dec(point, 0.1) for point in stock.points()])
    for given in (stock, stock.base()):
        np.testing.assert_array_equal(mbbp.demap(stock.points(), given, 0.1) > 0, theirs > 0)


def test_an_objects_symbol_map_gets_a_warning():
    stock = digital.constellation_dqpsk()
    with pytest.warns(UserWarning, match="symbol map is not used"):
        assert mbbp.constellation_points(stock).tolist() == stock.points()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((1, "32apsk", 1), "choose from bpsk"),
        ((1, [1], 1), "not 1"),
        ((1, [1, 2, 3], 1), "not 3"),
        ((1, np.arange(512), 1), "not 512"),
        ((1, [1, np.nan], 1), "finite"),
        ((1, [1, 1e60], 1), "finite"),
        ((1, [2, 2], 1), "all be the same"),
        ((1, np.eye(2), 1), "list of complex points"),
        ((1, None, 1), "array of numbers"),
        ((1, digital.constellation_calcdist([1, -1, -1, 1], [], 1, 2), 1), "dimensionality"),
        ((1, "bpsk", 0), "above 0, not 0"),
        ((1, "bpsk", np.nan), "above 0, not nan"),
        ((1, "bpsk", 1j), "real"),
        (([1, 2], "bpsk", [1, 2, 3]), "one for each symbol"),
        (([1, 2], "bpsk", 1, [[1], [2]]), "one for each symbol"),
        (("ab", "bpsk", 1), "array of numbers"),
    ],
)
def test_bad_arguments_name_the_cause(arguments, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        mbbp.demap(*arguments)
