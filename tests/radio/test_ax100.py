# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver of the AX100's packets, and frames with a body, on made signals."""

import pickle

import numpy as np
import pytest
from fsk import noise_for, shaped
from gnuradio import mbbp
from gnuradio.mbbp.radio.packets import ax100
from gnuradio.mbbp.radio.packets.receiver import Receiver
from packet_signals import ax100_levels, open_squelch
from scipy import signal

#: The bits of the preamble, the sync word and the header.
HEAD = 120


def receive(audio, samples_per_symbol):
    receiver = Receiver(ax100.modem(1200 * samples_per_symbol, 1200))
    return receiver.push(audio) + receiver.finish()


def data(packets):
    return [packet.data for packet in packets]


def messages(sizes):
    return [np.random.default_rng(size).bytes(size) for size in sizes]


def audio_of(sent, rate, esn0_db, pulse="gaussian"):
    levels = np.concatenate([ax100_levels(each) for each in sent])
    return np.random.default_rng(1).normal(shaped(levels, pulse, rate), noise_for(2, esn0_db, rate))


@pytest.mark.parametrize(
    ("rate", "clock_error", "gain", "offset"),
    [(5, 0, 1, 0), (2.3, 0.02, -1e-6, 1e-5), (40, -0.02, 1e6, -3e7)],
)
def test_any_length_rate_clock_polarity_gain_and_offset(rate, clock_error, gain, offset):
    sent = messages([1, 2, 77, 222, 223])
    assert data(receive(gain * audio_of(sent, rate * (1 + clock_error), 14) + offset, rate)) == sent


def test_audio_that_droops():
    sent = messages(range(100, 110))
    audio = signal.lfilter(*signal.butter(1, 50, "highpass", fs=6000), audio_of(sent, 5, 10))
    assert data(receive(audio, 5)) == sent


@pytest.mark.parametrize(
    ("errors", "erasures", "is_given"),
    [(16, 0, True), (17, 0, False), (0, 26, True), (6, 16, True), (0, 33, False), (8, 18, False)],
)
def test_wrong_bytes_that_look_sure_and_a_fade(errors, erasures, is_given):
    random = np.random.default_rng(1)
    for sent in messages([30, 100, 223]):
        levels = ax100_levels(sent)
        word = levels[HEAD:].reshape(-1, 8)
        word[random.choice(range(40, len(word)), errors, replace=False), :3] *= -1
        word[12 : 12 + erasures] = random.normal(0, 0.05, (erasures, 8))
        packets = receive(levels.repeat(4), 4)
        assert data(packets) == [sent] * is_given
        assert erasures or [each.corrected for each in packets] == [3 * errors] * is_given


def test_in_noise_it_gives_more_than_hard_decisions_would_and_none_wrong():
    sent = [np.random.default_rng(i).bytes(100) for i in range(200)]
    audio = audio_of(sent, 4, 3.5, "rectangle")
    decisions = audio.reshape(len(sent), -1, 4).sum(axis=2)[:, HEAD:] > 0
    is_wrong = decisions != (np.array([ax100_levels(each)[HEAD:] for each in sent]) > 0)
    hard = np.sum(is_wrong.reshape(len(sent), -1, 8).any(axis=2).sum(axis=1) <= 16)
    found = data(receive(audio, 4))
    assert set(found) <= set(sent)
    assert len(found) > hard > 50


def test_a_header_that_is_too_long_gives_no_shifted_word():
    """Its wrong bits are weak, so that it is in doubt between two lengths."""
    [sent], code = messages([40]), mbbp.Code("ax100")
    levels = np.append(ax100_levels(sent), np.resize([1, 1, -1], 200))
    longer = 2.0 * code.encode([int(bit) for bit in f"{40 + 32 + 1:012b}"]) - 1
    levels[HEAD - 24 : HEAD] = 0.499 * levels[HEAD - 24 : HEAD] + 0.501 * longer
    assert receive(levels.repeat(4), 4) == []


def test_noise_a_cut_packet_and_bad_values_give_nothing():
    cut = audio_of(messages([200]), 5, 20)[: 5 * HEAD + 30]
    for audio in (
        open_squelch(500_000, 0.4, np.random.default_rng(1)),
        cut,
        np.append(cut, [np.nan] * 9000),
        [],
    ):
        assert receive(audio, 5) == []


def test_cuts_and_pauses_change_no_packet():
    sent = messages(range(40, 80))
    audio = audio_of(sent, 5, 4.5)
    whole = receive(audio, 5)
    assert 5 < len(whole) < len(sent)
    pieces = np.split(audio, np.sort(np.random.default_rng(1).integers(0, len(audio), 300)))
    receiver = Receiver(ax100.modem(6000, 1200))
    assert [each for piece in pieces for each in receiver.push(piece)] + receiver.finish() == whole

    receiver, given = Receiver(ax100.modem(6000, 1200)), []
    for piece in np.array_split(audio_of(sent[:4], 5, 12), 30):
        given += receiver.push(piece) + receiver.pause()
    assert (data(given), receiver.finish()) == (sent[:4], [])


@pytest.mark.parametrize("levels", [2, 4])
def test_a_framing_reads_the_body_that_its_header_sizes(levels):
    code, random = mbbp.Code("golay24"), np.random.default_rng(1)
    framing = mbbp.Framing("0x5575F5FF77FF", 48, levels=levels, code=code, length_field=(9, 10))
    framing = pickle.loads(pickle.dumps(framing))
    bodies, symbols = [random.integers(0, 2, 8 * size) for size in (0, 1, 700, 33)], []
    for body in bodies:
        header = random.integers(0, 2, 24)
        header[9:19] = [int(bit) for bit in f"{len(body) // 8:010b}"]
        bits = np.append(code.encode(header.reshape(2, 12)), body)
        symbols.append(mbbp.Framing(framing.sync, len(bits), levels=levels).symbols(bits))
    audio = random.normal(-shaped(np.concatenate(symbols), "rrc 0.5", 6.06), 0.3)
    assert [list(frame.body > 0) for frame in framing.find(audio, 6)] == [
        list(body) for body in bodies
    ]


@pytest.mark.parametrize(
    ("arguments", "error", "reason"),
    [
        ({"code": None}, ValueError, "needs the code"),
        ({"length_field": (5, 8)}, ValueError, "first bit of the length field must be from 0 to 4"),
        ({"length_field": (0, 0)}, ValueError, "bits of the length field must be from 1 to 12"),
        ({"length_field": 8}, TypeError, "first bit, number of bits"),
    ],
)
def test_a_bad_length_field_is_refused(arguments, error, reason):
    with pytest.raises(error, match=reason):
        mbbp.Framing(
            "0x930B51DE", 24, **{"code": mbbp.Code("ax100"), "length_field": (4, 8), **arguments}
        )
