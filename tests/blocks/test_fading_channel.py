# SPDX-License-Identifier: GPL-3.0-or-later
"""The noise, the gains and the tags of channel_cc."""

import numpy as np
import pmt
import pytest
from flowgraphs import Pieces, run, source_of, tags_of, through
from gnuradio import blocks, digital, mbbp
from scipy import special, stats

#: The chance that a sound channel fails one of these tests.
LEVEL = 1e-4


def passed(block, count, source=None):
    """What becomes of symbols of 1, and their gains."""
    sinks = [blocks.vector_sink_c(), blocks.vector_sink_c()]
    run(source or source_of(np.ones(count, np.complex64)), block, sinks)
    return [np.array(sink.data()) for sink in sinks]


@pytest.mark.parametrize(
    ("constellation", "samples", "energy_of_a_bit"),
    [("bpsk", 1, 4), ("64qam", 1, 4 / 6), (digital.constellation_qpsk(), 1, 8), ("qpsk", 2.5, 5)],
)
def test_the_noise_follows_from_eb_n0(constellation, samples, energy_of_a_bit):
    block = mbbp.channel_cc(10, 0.25, constellation, "rayleigh", samples_per_symbol=samples)
    received, gains = passed(block, 100_000)
    noise = (received - gains) / np.sqrt(energy_of_a_bit / 10 / 2)
    for part in (noise.real, noise.imag, (noise.real + noise.imag) / np.sqrt(2)):
        assert stats.kstest(part, "norm").pvalue > LEVEL
    assert abs(np.vdot(noise, gains)) < 4.5 * np.sqrt(2 * len(noise))


@pytest.mark.parametrize("k_factor", [None, 0.5, 10])
@pytest.mark.parametrize(
    ("memory", "apart"),
    [({}, 1), ({"fade_symbols": 7}, 7), ({"doppler": 0.3}, 101), ({"doppler": 0.04}, 601)],
)
def test_the_gains_are_rayleighs_or_rices(k_factor, memory, apart):
    kind = "rician" if k_factor else "rayleigh"
    block = mbbp.channel_cc(channel=kind, k_factor=k_factor, **memory)
    gains = passed(block, 3000 * apart)[1][::apart]
    k = k_factor or 0
    rice = stats.rice(np.sqrt(2 * k), scale=np.sqrt(0.5 / (k + 1)))
    assert stats.kstest(abs(gains), rice.cdf).pvalue > LEVEL
    assert abs(gains.mean() - np.sqrt(k / (k + 1))) < 4 * np.sqrt(1 / (k + 1) / len(gains))


def test_a_gain_is_held_for_just_its_block():
    gains = passed(mbbp.channel_cc(channel="rayleigh", fade_symbols=7), 70_000)[1]
    np.testing.assert_array_equal(np.flatnonzero(np.diff(gains)) + 1, np.arange(7, 70_000, 7))


@pytest.mark.parametrize("doppler", [0.5, 0.11, 0.01])
def test_doppler_has_clarkes_autocorrelation(doppler):
    gains = passed(mbbp.channel_cc(channel="rayleigh", doppler=doppler), int(40_000 / doppler))[1]
    lags = np.unique(np.round(np.array([0, 0.1, 0.2, 0.38, 0.6, 1, 2, 5, 10, 30]) / doppler))
    found = [np.vdot(gains[: len(gains) - lag], gains[lag:]) / len(gains) for lag in map(int, lags)]
    # The model's 0.04, which matters only at long lags, and four deviations of the estimate.
    room = np.minimum(0.04, 0.005 * lags * doppler) + 0.025
    assert (abs(found - special.j0(2 * np.pi * doppler * lags)) < room)[lags * doppler < 30].all()
    assert abs(found[-1] - special.j0(2 * np.pi * 30)) < 0.07


@pytest.mark.parametrize("memory", [{}, {"fade_symbols": 5}, {"doppler": 0.07}])
def test_the_output_depends_on_the_seed_and_not_on_the_cuts(memory):
    def make(seed):
        return mbbp.channel_cc([0, 9], channel="rician", seed=seed, stretch=100, **memory)

    whole, block = passed(make(1), 3000), make(1)
    source = Pieces(np.ones(3000), [1, 96, 3, 500], block, dtype=np.complex64)
    np.testing.assert_array_equal(passed(block, 0, source), whole)
    assert (np.array(passed(make(2), 3000)) != whole).all()


def test_a_sweep_tags_each_stretch():
    block = mbbp.channel_cc([0, 10, 20], 1, "bpsk", stretch=3200)
    noise, tags = through(np.zeros(12_000, np.complex64), block, dtype=np.complex64)
    levels = [(offset, value) for offset, key, value in tags if key == "ebn0_db"]
    assert levels == [
        (0, 0),
        (3000, None),
        (3200, 10),
        (6200, None),
        (6400, 20),
        (9400, None),
        (9600, 0),
    ]
    starts, variances = np.transpose([(at, n0) for at, key, n0 in tags if key == "noise_variance"])
    assert list(starts) == [0, 3100, 6300, 9500]
    assert variances == pytest.approx([1, 0.1, 0.01, 1])
    powers = [np.mean(abs(part) ** 2) for part in np.split(noise, starts[1:].astype(int))]
    assert powers == pytest.approx(variances, rel=4.5 / np.sqrt(2500))


def test_settings_change():
    block = mbbp.channel_cc(0, 1, "bpsk")
    assert (passed(block, 100)[1] == 1).all()
    block.set_ebn0_db([10])
    block.set_code_rate(0.5)
    block.set_constellation("16qam")
    block.set_channel("rayleigh", fade_symbols=50)
    block.to_basic_block()._post(pmt.intern("finished"), pmt.intern("nonsense"))
    sinks = run(
        source_of(np.ones(100, np.complex64)), block, [blocks.vector_sink_c() for _ in "ab"]
    )
    assert len(set(sinks[1].data())) == 2
    assert (0, "noise_variance", pytest.approx(0.05)) in tags_of(sinks[0])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"ebn0_db": []}, "from 1 to 1000 levels"),
        ({"ebn0_db": np.nan}, "Eb/N0"),
        ({"code_rate": 2}, "k / n"),
        ({"channel": "bsc"}, "choose from awgn, rayleigh, rician"),
        ({"doppler": 0.1}, "awgn does not fade"),
        ({"channel": "rayleigh", "k_factor": 3}, "for the channel rician"),
        ({"channel": "rician", "k_factor": -3}, "not in dB"),
        ({"channel": "rician", "doppler": 40}, "divide the shift"),
        ({"channel": "rician", "doppler": 0.1, "fade_symbols": 2}, "either held or"),
        ({"channel": "rician", "fade_symbols": 0}, "fade_symbols must be"),
        ({"samples_per_symbol": 0}, "samples_per_symbol must be"),
        ({"stretch": 1}, "stretch must be"),
    ],
)
def test_bad_arguments_name_the_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        mbbp.channel_cc(**arguments)
