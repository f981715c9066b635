# SPDX-License-Identifier: GPL-3.0-or-later
"""Framings, and the frames that they find in made signals."""

import pickle

import numpy as np
import pytest
from fsk import PROTOCOLS, PULSES, Protocol, bits_of, noise_for, plain_receiver, shaped
from gnuradio import mbbp
from gnuradio.mbbp.radio.framing import PRESETS
from packet_signals import open_squelch
from scipy import signal, stats
from scipy.special import expit

SYNC = "0x1ACFFC1D"


def transmission(name, frames, rate, pulse=None, seed=1):
    """The messages, the audio, and the sample at which each sync word starts."""
    protocol, code, random = PROTOCOLS[name], mbbp.Code(name), np.random.default_rng(seed)
    messages = random.integers(0, 2, (frames, len(protocol.places) // code.n, code.k))
    bits = protocol.frames(code.encode(messages).reshape(frames, -1), random)
    starts = (np.arange(frames) * bits.shape[1] + protocol.before) * 2 / protocol.levels * rate
    return messages, shaped(protocol.to_levels(bits), pulse or protocol.pulse, rate), starts


def noisy(audio, levels, esn0_db, rate, seed=2):
    return np.random.default_rng(seed).normal(audio, noise_for(levels, esn0_db, rate))


def find(name, audio, rate):
    return mbbp.Framing.preset(name).find(audio, rate)


def decoded(name, soft):
    code = mbbp.Code(name)
    return mbbp.Decoder(code).decode(np.reshape(soft, (len(soft), -1, code.n))).message


def count_right(name, found, messages, starts, rate):
    """Of (sample, soft values)."""
    samples, soft = zip(*found, strict=True)
    nearest = abs(starts - np.array(samples)[:, None]).argmin(axis=1)
    right = (decoded(name, soft) == messages[nearest]).all(axis=(1, 2))
    return len(set(nearest[right & (abs(starts[nearest] - samples) < rate)]))


@pytest.mark.parametrize("name", PROTOCOLS)
@pytest.mark.parametrize(
    ("rate", "clock_error", "gain", "offset"),
    [
        (10, 0, 1, 0),
        (9.1875, 1e-4, -1e-6, 1e-5),
        (4.59375, -0.008, 1e6, -3e7),
        (2.5, 0.002, -1, 0),
        (40, 0.009, 0.3, 1),
    ],
)
def test_each_preset_at_any_rate_clock_polarity_gain_and_offset(
    name, rate, clock_error, gain, offset
):
    true_rate = rate * (1 + clock_error)
    messages, audio, starts = transmission(name, 12, true_rate)
    audio = noisy(audio, PROTOCOLS[name].levels, 14, true_rate)
    frames = find(name, gain * audio + offset, rate)
    np.testing.assert_array_equal(decoded(name, [each.llr for each in frames]), messages)
    np.testing.assert_allclose([each.sample for each in frames], starts, atol=0.5 + rate / 5)
    assert {each.inverted for each in frames} == {gain < 0}


@pytest.mark.parametrize("pulse", PULSES)
def test_the_receive_filter_suits_the_pulse(pulse):
    messages, audio, _ = transmission("dmr-slot-type", 10, 10, pulse)
    frames = find("dmr-slot-type", audio, 10)
    sent = mbbp.Code("dmr-slot-type").encode(messages[:, 0])
    np.testing.assert_array_equal([each.llr > 0 for each in frames], sent)
    assert min(each.snr_db for each in frames) > (14 if pulse == "gaussian" else 20)


@pytest.mark.parametrize(
    ("name", "rate", "pulse", "esn0_db"),
    [
        ("ax100", 1, "rectangle", 1),
        ("ax100", 8, "rectangle", 2),
        ("p25-nid", 1, "rectangle", 5),
        ("p25-nid", 10, "c4fm", 6),
        ("m17-lich", 10, "rrc 0.5", 8),
        ("dmr-slot-type", 10, "rrc 0.2", 7),
    ],
)
def test_the_llrs_and_the_snr_are_true(name, rate, pulse, esn0_db):
    protocol = PROTOCOLS[name]
    messages, audio, starts = transmission(name, 16_000 // len(protocol.places), rate, pulse)
    frames = find(name, -7 * noisy(audio, protocol.levels, esn0_db, rate), rate)
    frames = [each for each in frames if abs(starts - each.sample).min() < rate]
    assert len(frames) > 0.9 * len(messages)
    sent = mbbp.Code(name).encode(messages[[abs(starts - f.sample).argmin() for f in frames]])
    llr = np.ravel([each.llr for each in frames])
    wrong = (llr > 0) != sent.ravel()
    for low, high in ((0, 2), (2, np.inf)):
        these = (low <= abs(llr)) & (abs(llr) < high)
        expected = expit(-abs(llr[these])).sum()
        assert abs(wrong[these].sum() - expected) < 0.2 * expected + 3 * expected**0.5
    assert np.median([each.snr_db for each in frames]) == pytest.approx(esn0_db, abs=1)


@pytest.mark.parametrize(
    ("name", "esn0_db", "threshold"),
    [("ax100", 0, 0.72), ("m17-lich", 5, 0.8), ("p25-nid", -1, 0.7), ("dmr-slot-type", 1, 0.7)],
)
def test_in_noise_it_beats_a_plain_correlator_with_few_false_frames(name, esn0_db, threshold):
    messages, audio, starts = transmission(name, 150, 5)
    audio = noisy(audio, PROTOCOLS[name].levels, esn0_db, 5)
    found = [(each.sample, each.llr) for each in find(name, audio, 5)]
    plain = list(plain_receiver(PROTOCOLS[name], audio, 5, threshold))
    right, plainly = (count_right(name, each, messages, starts, 5) for each in (found, plain))
    assert right > plainly > 50
    assert sum(abs(starts - sample).min() > 5 for sample, _ in found) <= 3


@pytest.mark.parametrize("name", PROTOCOLS)
def test_noise_other_data_silence_and_a_tone_give_no_frame(name):
    protocol, random = PROTOCOLS[name], np.random.default_rng(1)
    data = shaped(protocol.to_levels(random.integers(0, 2, 20_000)), protocol.pulse, 5)
    tone = np.sin(np.arange(5_000) * np.pi / 5)
    odd = [np.nan, np.inf, 1, -1, -np.inf] * 500
    for audio in (random.normal(size=100_000), data, tone, odd, np.full(5_000, 0.3), [0], []):
        assert find(name, audio, 5) == []


@pytest.mark.parametrize("name", ["ax100", "p25-nid", "dmr-slot-type"])
@pytest.mark.parametrize(("rate", "width"), [(5, 0.35), (10, 0.2)])
def test_an_open_squelch_keeps_to_the_false_rate(name, rate, width):
    """A rate of 1e-5 gives enough false frames to count in a short time."""
    framing = mbbp.Framing(**PRESETS[name], code=mbbp.Code(name), false_rate=1e-5)
    noise = open_squelch(300_000 * rate, width, np.random.default_rng(1))
    assert len(framing.find(noise, rate)) <= stats.poisson.isf(0.005, 3)


@pytest.mark.parametrize("name", PROTOCOLS)
@pytest.mark.parametrize("clock_error", [0.02, -0.02])
def test_a_clock_that_is_2_percent_off(name, clock_error):
    messages, audio, _ = transmission(name, 12, 10 * (1 + clock_error))
    frames = find(name, noisy(audio, PROTOCOLS[name].levels, 22, 10), 10)
    np.testing.assert_array_equal(decoded(name, [each.llr for each in frames]), messages)


@pytest.mark.parametrize(("levels", "corner"), [(2, 0.04), (4, 0.008)])
def test_audio_that_droops_is_equalised(levels, corner):
    """The corner is in symbol rates."""
    sent = np.random.default_rng(1).integers(0, 2, (6, 1200))
    framing = mbbp.Framing("0x1ACFFC1D930B51DE", 1200, levels=levels)
    audio = shaped(np.ravel([framing.symbols(each) for each in sent]), "rectangle", 8)
    audio = signal.lfilter(*signal.butter(1, corner, "highpass", fs=8), audio)
    frames = framing.find(noisy(audio, levels, 22, 8), 8)
    np.testing.assert_array_equal([each.llr > 0 for each in frames], sent)


def test_dmrs_direct_mode():
    protocol, code = PROTOCOLS["dmr-slot-type"], mbbp.Code("dmr-slot-type")
    messages = np.random.default_rng(1).integers(0, 2, (6, code.k))
    bits = protocol.frames(code.encode(messages), np.random.default_rng(2))
    bits[:, 132:180] = [bits_of("F7FDD5DDFD55"), bits_of("D7557F5FF7F5")] * 3
    frames = find("dmr-slot-type", shaped(protocol.to_levels(bits), "rrc 0.2", 10), 10)
    np.testing.assert_array_equal(decoded("dmr-slot-type", [f.llr for f in frames])[:, 0], messages)
    assert [each.sync for each in frames] == [2, 3] * 3


@pytest.mark.parametrize("rate", [1, 5])
def test_false_rate_is_about_what_noise_gives(rate):
    noise = np.random.default_rng(1).normal(size=40_000 * rate)
    false = len(mbbp.Framing(SYNC, 24, false_rate=1e-3).find(noise, rate))
    assert 0 < false <= stats.poisson.isf(1e-3, 40)


@pytest.mark.parametrize("polarity", [1, -1])
def test_dmr_voice_bursts_are_left_out_and_a_mobiles_sync_is_known(polarity):
    protocol, code = PROTOCOLS["dmr-slot-type"], mbbp.Code("dmr-slot-type")
    random = np.random.default_rng(1)
    messages = random.integers(0, 2, (60, code.k))
    bits = protocol.frames(code.encode(messages), random)
    is_voice, is_mobile = np.arange(60) % 3 > 0, np.arange(60) >= 30
    words = ("DFF57D75DF5D", "755FD7DF75F7", "D5D7F77FD757", "7F7D5DD57DFD")
    bits[:, 132:180] = [bits_of(words[i]) for i in is_voice + 2 * is_mobile]
    bits[np.ix_(is_voice, protocol.places)] = random.integers(0, 2, (40, 20))
    audio = polarity * noisy(shaped(protocol.to_levels(bits), "rrc 0.2", 10), 4, 10, 10)
    frames = find("dmr-slot-type", audio, 10)
    got = decoded("dmr-slot-type", [each.llr for each in frames])[:, 0]
    np.testing.assert_array_equal(got, messages[~is_voice])
    assert [each.sync for each in frames] == list(is_mobile[~is_voice])


def test_m17s_sync_word_in_the_data_and_link_setup_frames_are_left_out():
    protocol, code, random = PROTOCOLS["m17-lich"], mbbp.Code("m17-lich"), np.random.default_rng(1)
    messages = random.integers(0, 2, (9, 4, 12))
    bits = protocol.frames(code.encode(messages).reshape(9, -1), random)
    bits[::3] = random.integers(0, 2, (3, 384))
    bits[::3, :16], bits[::3, 100:116] = bits_of("55F7"), protocol.sync
    frames = find("m17-lich", shaped(protocol.to_levels(bits), "rrc 0.5", 10), 10)
    got = decoded("m17-lich", [each.llr for each in frames])
    np.testing.assert_array_equal(got, np.delete(messages, np.s_[::3], axis=0))


@pytest.mark.parametrize("levels", [2, 4])
@pytest.mark.parametrize("clock_error", [0, 0.004, -0.01])
def test_the_clock_is_followed_through_a_long_frame_on_both_sides(levels, clock_error):
    random = np.random.default_rng(1)
    places = random.permutation(np.r_[0:1_500, 1_548:6_048])
    mask = random.integers(0, 2, len(places))
    protocol = Protocol(levels, bits_of("5575F5FF77FF"), 1_500, 4_500, places, "rrc 0.5", mask)
    sent = random.integers(0, 2, (1, len(places)))
    rate = 6 * (1 + clock_error)
    audio = shaped(protocol.to_levels(protocol.frames(sent, random)), "rrc 0.5", rate)
    fading = np.linspace(1, 0.6, len(audio))
    audio = fading * noisy(audio, levels, 20, rate) + np.linspace(0, 1, len(audio))
    [frame] = mbbp.Framing(protocol.sync, places - 1_548, mask, levels).find(np.pad(audio, 99), 6)
    np.testing.assert_array_equal(frame.llr > 0, sent[0])


@pytest.mark.parametrize("levels", [2, 4])
@pytest.mark.parametrize(("esn0_db", "clock_error"), [(99, 0), (18, 0), (18, 0.002)])
@pytest.mark.parametrize("run", [256, 512])
def test_the_clock_holds_through_a_run_of_equal_bits(levels, esn0_db, clock_error, run):
    random, width, rate = np.random.default_rng(1), levels // 2, 8 * (1 + clock_error)
    sent = random.integers(0, 2, (8, (600 + run) * width))
    sent[:, 200 * width : (200 + run) * width] = 0
    framing = mbbp.Framing("0x5575F5FF77FF", sent.shape[1], levels=levels)
    audio = shaped(np.ravel([framing.symbols(each) for each in sent]), "rectangle", rate)
    frames = framing.find(noisy(audio, levels, esn0_db, rate), 8)
    np.testing.assert_array_equal([each.llr > 0 for each in frames], sent)


@pytest.mark.parametrize(("in_sync", "in_code"), [(0, 3), (1, 3), (2, 2), (3, 1)])
def test_sliced_bits_with_errors_are_found_and_not_overrated(in_sync, in_code):
    framing, random = mbbp.Framing.preset("ax100"), np.random.default_rng(1)
    messages = random.integers(0, 2, (20, 12))
    symbols = np.array([framing.symbols(word) for word in framing.code.encode(messages)])
    for each in symbols:
        each[random.choice(32, in_sync, replace=False)] *= -1
        each[32 + random.choice(24, in_code, replace=False)] *= -1
    llr = [each.llr for each in framing.find(symbols.ravel())]
    np.testing.assert_array_equal(decoded("ax100", llr)[:, 0], messages)
    assert in_sync == 0 or np.max(np.abs(llr)) < 3.5


@pytest.mark.parametrize("name", ["p25-nid", "dmr-slot-type"])
def test_two_level_data_gives_few_four_level_frames(name):
    random = np.random.default_rng(1)
    audio = random.normal(random.choice([-1, 1], 200_000), 0.1)
    assert len(find(name, audio, 1)) <= 2


def test_the_noise_after_a_strong_m17_frame_is_not_taken_for_the_next():
    messages, audio, _ = transmission("m17-lich", 40, 5)
    gaps = np.random.default_rng(2).normal(0, 9, (40, 4 * 960))
    frames = find("m17-lich", np.hstack([audio.reshape(40, -1), gaps]).ravel(), 5)
    np.testing.assert_array_equal(decoded("m17-lich", [each.llr for each in frames]), messages)


def test_soft_symbols_with_wrong_and_erased_bits():
    framing, word = mbbp.Framing.preset("ax100"), mbbp.Code("ax100").encode([1, 0, 1] * 4)
    symbols = framing.symbols(word)
    symbols[[3, 20]] *= -1
    symbols[[9, 40]] = np.nan
    [frame] = framing.find(symbols)
    assert (frame.sample, frame.llr[8]) == (0, 0)
    np.testing.assert_array_equal(np.delete(frame.llr > 0, 8), np.delete(word, 8))


@pytest.mark.parametrize("rate", [1, 4, 7.3])
def test_frames_back_to_back_to_the_ends_of_the_stream_and_not_beyond(rate):
    framing, sent = mbbp.Framing(SYNC, 16), np.random.default_rng(1).integers(0, 2, (5, 16))
    audio = shaped(np.ravel([framing.symbols(each) for each in sent]), "rectangle", rate)
    np.testing.assert_array_equal([each.llr > 0 for each in framing.find(audio, rate)], sent)
    assert len(framing.find(audio[: -round(rate)], rate)) == 4


@pytest.mark.parametrize("name", PROTOCOLS)
def test_a_presets_symbols_are_the_protocols(name):
    protocol, framing = PROTOCOLS[name], mbbp.Framing.preset(name)
    bits = np.random.default_rng(1).integers(0, 2, len(framing.take))
    frames = [protocol.frames(bits[None], np.random.default_rng(seed)) for seed in range(30)]
    levels = np.array([protocol.to_levels(each) for each in frames])
    first = min(protocol.places.min(), protocol.before) * 2 // protocol.levels
    symbols = framing.symbols(bits)
    fixed = (levels == levels[0]).all(axis=0)[first:][: len(symbols)]
    assert fixed.sum() >= len(protocol.sync) // 2
    np.testing.assert_array_equal(symbols[fixed], levels[0, first:][: len(symbols)][fixed])


def test_bits_may_be_text_and_a_framing_pickles():
    bits = bits_of("1ACFFC1D")
    for sync in (
        SYNC,
        "0x1acf fc1d",
        "".join(map(str, bits)),
        bits,
        list(bits == 1),
        [SYNC],
        bits[None],
    ):
        assert mbbp.Framing(sync, 3).sync == (tuple(bits),)
    names = ("sync", "take", "mask", "levels", "code", "period", "inverse_differs", "false_rate")
    for framing in (
        mbbp.Framing.preset("m17-lich"),
        mbbp.Framing(SYNC, [5, -40], "10", false_rate=0.01),
    ):
        copy = pickle.loads(pickle.dumps(framing))
        assert [getattr(copy, each) for each in names] == [getattr(framing, each) for each in names]
        assert repr(copy) == repr(framing)


@pytest.mark.parametrize(
    ("arguments", "error", "reason"),
    [
        ({"sync": 0x1ACFFC1D}, TypeError, "sequence of 0 and 1, or text"),
        ({"sync": b"\x1a\xcf"}, TypeError, "sequence of 0 and 1, or text"),
        ({"sync": "1ACFFC1D"}, ValueError, "in hexadecimal"),
        ({"sync": [1, -1] * 8}, ValueError, "0 and 1 only"),
        ({"sync": "0110"}, ValueError, "bits of a sync word must be from 6"),
        ({"sync": "0xFFFF"}, ValueError, "stays at one level"),
        ({"sync": "0x5555", "levels": 4}, ValueError, "stays at one level"),
        ({"sync": [SYNC, "0xEB90"]}, ValueError, "of one length"),
        ({"sync": "0110100110010", "levels": 4}, ValueError, "pairs of bits"),
        ({"take": 0}, ValueError, "take must be from 1"),
        ({"take": []}, ValueError, "bits to take"),
        ({"take": [0.5]}, TypeError, "sequence of their places"),
        ({"take": [1, 1]}, ValueError, "has 1 twice"),
        ({"take": [-1]}, ValueError, "lies in the sync word; the bit before that is -33"),
        ({"take": [10**6]}, ValueError, "take must be from -65536"),
        ({"mask": "01"}, ValueError, "a bit for each of the 24"),
        ({"levels": 3}, ValueError, "levels must be 2 or 4"),
        ({"code": "golay24"}, TypeError, "must be a Code"),
        ({"code": mbbp.Code("golay23")}, ValueError, "whole number of the code's words"),
        ({"period": 8}, ValueError, "longer than the sync word"),
        ({"inverse_differs": True}, ValueError, "needs the code"),
        ({"sync": "0x2DD4", "false_rate": 1e-6}, ValueError, "even a clean frame would fail"),
        ({"false_rate": 0}, ValueError, "above 0 and below 1"),
    ],
)
def test_a_bad_framing_is_refused(arguments, error, reason):
    with pytest.raises(error, match=reason):
        mbbp.Framing(**{"sync": SYNC, "take": 24, **arguments})
