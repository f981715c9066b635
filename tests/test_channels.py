# SPDX-License-Identifier: GPL-3.0-or-later
"""The Gaussian source, and the words and channels of the simulator."""

import hashlib
import math

import numpy as np
import pytest
from gnuradio import mbbp
from gnuradio.mbbp._simulation import Channel, ChannelKind, Counted, Experiment, GaussianSource
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

#: The chance that a sound source fails one of these tests.
LEVEL = 1e-4
SIGMAS = 4


def test_the_values_are_gaussian():
    edges = stats.norm.ppf(np.linspace(1e-9, 1 - 1e-9, 201))
    edges = np.unique([*edges, -5, -4.5, -4, -3.5, -3, 3, 3.5, 4, 4.5, 5])
    counts, _ = np.histogram(GaussianSource(1, 0).draw(20_000_000), edges)
    shares = np.diff(stats.norm.cdf(edges))
    assert stats.chisquare(counts, shares * counts.sum() / shares.sum()).pvalue > LEVEL


def test_the_values_and_their_sizes_are_uncorrelated():
    values = GaussianSource(2, 0).draw(1_000_000).astype(float)
    for series in (values, (values**2 - 1) / math.sqrt(2)):
        for lag in range(1, 66):
            assert abs(series[lag:] @ series[:-lag]) < 4.5 * math.sqrt(len(series)), lag


def test_seeds_and_streams_are_uncorrelated():
    keys = [(seed, stream) for seed in (0, 1, 2, 2**63) for stream in (0, 1, 2, 2**63)]
    correlations = np.corrcoef([GaussianSource(*key).draw(100_000) for key in keys])
    assert np.abs(correlations - np.eye(len(keys))).max() < 4.5 / math.sqrt(100_000)


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.integers(0, 100), min_size=1))
def test_cuts_do_not_change_the_sequence(sizes):
    source = GaussianSource(3, 4)
    pieces = np.concatenate([source.draw(size) for size in sizes])
    np.testing.assert_array_equal(pieces, GaussianSource(3, 4).draw(sum(sizes)))


def test_every_instruction_set_gives_the_same_values(instruction_set):
    # A saved run goes on with this sequence, so a change needs a new format version.
    values = GaussianSource(1, 2).draw(100_000)
    assert hashlib.sha256(values.tobytes()).hexdigest()[:16] == "92c175f577d7407a"


def test_uncoded_bpsk_follows_the_q_function_to_1e_minus_7():
    points = mbbp.simulate("bch(127,120)", "uncoded", [0, 4, 8, 10, 11.32], errors=200, workers=1)
    for point in points:
        expected = stats.norm.sf(math.sqrt(2 * 10 ** (point.ebn0_db / 10)))
        assert point.ber == pytest.approx(expected, rel=SIGMAS / math.sqrt(point.bit_errors))
    assert expected < 1e-7


def rayleigh_ber(ebn0):
    return (1 - math.sqrt(ebn0 / (1 + ebn0))) / 2


@pytest.mark.parametrize(
    ("channel", "level", "ber"),
    [
        ("rayleigh", {"ebn0_db": 0}, rayleigh_ber(1)),
        ("rayleigh", {"ebn0_db": 30}, rayleigh_ber(1000)),
        ("bsc", {"probability": 0.003}, 0.003),
        ("bsc", {"probability": 0.5}, 0.5),
        ("bsc", {"ebn0_db": 0}, stats.norm.sf(math.sqrt(2))),
        ("bec", {"probability": 0.1}, 0.05),
        ("bec", {"probability": 1}, 0.5),
    ],
)
def test_uncoded_rates_on_the_other_channels(golay, channel, level, ber):
    (point,) = mbbp.simulate(golay, "uncoded", channel=channel, errors=5000, workers=1, **level)
    assert point.ber == pytest.approx(ber, rel=SIGMAS / math.sqrt(point.bit_errors))


@pytest.mark.parametrize("channel", ["bsc", "bec"])
def test_a_perfect_channel_makes_no_errors(golay, channel):
    points = mbbp.simulate(golay, ["bp", "auto"], channel=channel, probability=0, frames=1000)
    assert [(point.frames, point.frame_errors) for point in points] == [(1000, 0)] * 2


@pytest.mark.parametrize(
    ("kind", "noise"), [("awgn", 0.9), ("rayleigh", 0.7), ("bsc", 0.1), ("bec", 0.3)]
)
def test_the_llrs_are_true(kind, noise):
    sent, llrs = Experiment(100).transmit(Channel(getattr(ChannelKind, kind), noise), 1, 0, 5000)
    chances = 1 / (1 + np.exp(-llrs.astype(float)))
    bands = np.digitize(chances, np.linspace(0.05, 0.95, 10))
    for band in np.unique(bands):
        chance = chances[bands == band]
        sigma = math.sqrt(np.sum(chance * (1 - chance)))
        assert abs(sent[bands == band].sum() - chance.sum()) <= SIGMAS * sigma


@pytest.mark.parametrize(("kind", "noise"), [("bsc", 0.5), ("bec", 1)])
def test_an_erasure_has_no_trace_of_its_bit(kind, noise):
    _, llrs = Experiment(100).transmit(Channel(getattr(ChannelKind, kind), noise), 1, 0, 10)
    assert llrs.tobytes() == bytes(llrs.nbytes)


def words_of(code, first, frames):
    experiment = Experiment(mbbp.Decoder(code, "bp"), Counted.message)
    return experiment.transmit(Channel(ChannelKind.awgn, 1), 5, first, frames)


def test_all_codewords_are_equally_likely():
    sent, _ = words_of(mbbp.Code("bch(15,7)"), 0, 50_000)
    _, counts = np.unique(sent, axis=0, return_counts=True)
    assert len(counts) == 128
    assert stats.chisquare(counts).pvalue > LEVEL


def test_long_masked_words_span_their_code():
    code = mbbp.Code.from_layout("hamming(255)", mask=np.arange(255) % 3 == 0)
    sent, _ = words_of(code, 0, 300)
    plain = sent ^ code.mask
    assert not (plain.astype(int) @ code.parity_check_matrix.T % 2).any()
    assert mbbp.Code.from_parity_check_matrix(plain).k == code.n - code.k


def test_a_frame_depends_on_its_number_alone(golay):
    sent, llrs = words_of(golay, 0, 3000)
    for first, frames in [(0, 1), (681, 2), (5, 2500), (1364, 682)]:
        some_sent, some_llrs = words_of(golay, first, frames)
        np.testing.assert_array_equal(some_sent, sent[first : first + frames])
        np.testing.assert_array_equal(some_llrs, llrs[first : first + frames])
    assert len(np.unique(llrs, axis=0)) == 3000
