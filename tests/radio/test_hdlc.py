# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver of HDLC frames, on made signals."""

import numpy as np
import pytest
from fsk import PULSES, noise_for, shaped
from gnuradio.mbbp import _packets
from gnuradio.mbbp.radio.packets import ax25
from gnuradio.mbbp.radio.packets.receiver import Receiver
from packet_signals import (
    FLAG,
    afsk,
    ax25_audio,
    ax25_frame,
    hdlc_bits,
    line_levels,
    open_squelch,
    stuffed,
)
from scipy import signal, stats

LINES = [(False, False), (True, False), (False, True), (True, True)]


def frames(count, size=60, seed=1):
    random = np.random.default_rng(seed)
    return [ax25_frame("N0CALL", "APRS", random.bytes(size)) for _ in range(count)]


def receive(audio, rate, baud, **options):
    receiver = Receiver(ax25.modem(rate, baud, **options))
    return receiver.push(audio) + receiver.finish()


def data(packets):
    return [packet.data for packet in packets]


def from_symbols(symbols, nrzi=True, g3ruh=False, least=15, most=1024):
    """(data, corrected) for each frame."""
    core = _packets.PacketReceiver(_packets.HdlcSettings(least, most, nrzi, g3ruh, 1, None, 1e-3))
    return [(each[0], each[3]) for each in core.push(symbols) + core.finish()]


def noisy(audio, esn0_db, samples_per_symbol, seed=2):
    deviation = noise_for(2, esn0_db, samples_per_symbol) * audio.std()
    return np.random.default_rng(seed).normal(audio, deviation)


@pytest.mark.parametrize(
    ("rate", "baud", "clock_error", "gain", "offset"),
    [
        (48_000, 9600, 0, 1, 0),
        (22_050, 9600, 0.02, -1e-6, 1e-5),
        (44_100, 4800, -0.02, 1e6, -3e7),
        (96_000, 19_200, 1e-4, -1, 0.5),
        (8000, 1200, 0.02, 1e-6, -1e-5),
        (22_050, 1200, -0.02, -1e6, 3e7),
    ],
)
def test_any_rate_clock_polarity_gain_and_offset(rate, baud, clock_error, gain, offset):
    sent, true_rate = frames(6), rate * (1 + clock_error)
    audio = noisy(ax25_audio(sent, true_rate, baud), 16, rate / baud)
    packets = receive(gain * audio + offset, rate, baud)
    assert data(packets) == sent
    starts = 120 + np.cumsum([0] + [8 + len(stuffed(frame)) for frame in sent[:-1]])
    times = [packet.time for packet in packets]
    np.testing.assert_allclose(times, starts / baud * (1 + clock_error), atol=0.6 / baud)


def test_300_baud_and_1200_baud_without_tones():
    sent = frames(3)
    assert (
        data(receive(afsk(line_levels(hdlc_bits(sent)), 8000, 300, (1600, 1800)), 8000, 300))
        == sent
    )
    audio = shaped(line_levels(hdlc_bits(sent), g3ruh=True), "gaussian", 10)
    assert data(receive(audio, 12_000, 1200, g3ruh=True)) == sent


@pytest.mark.parametrize("pulse", PULSES)
@pytest.mark.parametrize("esn0_db", [14, 80])
def test_bursts_of_other_levels_and_timings_in_an_open_squelch(pulse, esn0_db):
    random, sent, audio = np.random.default_rng(1), frames(25), []
    for i, frame in enumerate(sent):
        burst = shaped(line_levels(hdlc_bits([frame], after=1), g3ruh=True), pulse, 5)
        audio += [3 * open_squelch(random.integers(400, 2000), 0.3, random)]
        audio += [random.uniform(0.5, 2) * noisy(burst, esn0_db, 5, i) + random.normal(0, 0.5)]
    assert data(receive(np.concatenate(audio), 48_000, 9600)) == sent


@pytest.mark.parametrize(
    ("baud", "kind", "corner_hz"),
    [
        (9600, "highpass", 200),
        (9600, "lowpass", 3500),
        (1200, "lowpass", 300),
        (1200, "highpass", 5000),
    ],
)
def test_audio_that_droops_or_has_one_tone_weaker(baud, kind, corner_hz):
    sent = frames(10)
    audio = noisy(ax25_audio(sent, 48_000, baud), 15, 48_000 / baud)
    filtered = signal.lfilter(*signal.butter(1, corner_hz, kind, fs=48_000), audio)
    assert data(receive(filtered, 48_000, baud)) == sent


@pytest.mark.parametrize(("nrzi", "g3ruh"), LINES)
def test_a_weak_wrong_bit_is_repaired_in_flags_and_stuffing_too(nrzi, g3ruh):
    """The frame is full of stuffed bits, and of runs that one bit turns into flags and aborts."""
    frame = bytes.fromhex("ff7e7c3e1f7d5ebe76ef00f8fc7a6e") + b"\xff\xff"
    idle = np.random.default_rng(1).integers(0, 2, 100)
    clean = line_levels(np.r_[idle, hdlc_bits([frame], before=1, after=1), idle], nrzi, g3ruh)
    assert from_symbols(clean, nrzi, g3ruh) == [(frame, 0)]
    repairs = []
    for place in range(len(idle), len(clean) - len(idle)):
        symbols = np.random.default_rng(place).normal(clean, 0.2)
        symbols[place] = -0.02 * clean[place]
        repairs += from_symbols(symbols, nrzi, g3ruh)
    # The equaliser alone may turn so weak a bit, and a few repairs are too doubtful to stand.
    assert set(repairs) == {(frame, 0), (frame, 1)}
    assert len(repairs) > 0.95 * (len(clean) - 2 * len(idle))


@pytest.mark.parametrize(("nrzi", "g3ruh"), LINES)
def test_a_wrong_bit_that_looks_sure_in_the_flag_beside_a_frame(nrzi, g3ruh):
    """Behind the scrambler, one in the closing flag spoils the flags that would vouch for it."""
    [frame] = frames(1)
    clean = line_levels(hdlc_bits([frame], before=8, after=4), nrzi, g3ruh)
    for place in (*range(56, 64), *([] if g3ruh else range(-32, -24))):
        symbols = clean.copy()
        symbols[place] *= -1
        assert from_symbols(symbols, nrzi, g3ruh) == [(frame, 1)], place


@pytest.mark.parametrize(("nrzi", "g3ruh"), LINES)
def test_several_weak_wrong_bits_near_each_other(nrzi, g3ruh):
    random, repairs = np.random.default_rng(1), []
    for frame in frames(40):
        clean = line_levels(hdlc_bits([frame]), nrzi, g3ruh)
        symbols = random.normal(clean, 0.15)
        places = random.integers(140, 680) + random.choice(40, 4, replace=False)
        symbols[places] = -0.02 * clean[places]
        repairs += [
            (found == frame, corrected) for found, corrected in from_symbols(symbols, nrzi, g3ruh)
        ]
    assert all(is_right for is_right, _ in repairs)
    assert len(repairs) > 35 and (True, 4) in repairs


@pytest.mark.parametrize(("nrzi", "g3ruh"), LINES)
def test_frames_of_zeros_and_of_ones(nrzi, g3ruh):
    """Without NRZI or the scrambler, zeros stay at one level, and have no eye."""
    sent = [bytes(300), b"\xff" * 300, b"start" + bytes(90) + b"end", bytes(20)]
    symbols = np.random.default_rng(1).normal(line_levels(hdlc_bits(sent), nrzi, g3ruh), 0.2)
    assert from_symbols(symbols, nrzi, g3ruh) == [(frame, 0) for frame in sent]


def test_the_limits_on_the_length_and_frames_that_are_no_frames():
    sent = [bytes(range(size)) for size in (19, 20, 30, 31)]
    assert from_symbols(line_levels(hdlc_bits(sent)), least=20, most=30) == [
        (sent[1], 0),
        (sent[2], 0),
    ]
    bits = stuffed(sent[2])
    for body in (bits[:-1], [*bits, 0], bits[:99] + [1] * 7 + bits[106:], [1 - bits[0], *bits[1:]]):
        assert from_symbols(line_levels(FLAG * 9 + body + FLAG * 9)) == []


@pytest.mark.parametrize(("baud", "esn0_db"), [(9600, 5.2), (1200, 6.7)])
def test_weak_frames_are_repaired_and_their_confidence_is_true(baud, esn0_db):
    sent, rate = frames(3000), 5 * baud if baud > 1200 else 9600
    audio = noisy(ax25_audio(sent, rate, baud, between=4), esn0_db, rate / baud)
    packets = receive(audio, rate, baud, false_rate=0.5)
    wrong = sum(packet.data not in set(sent) for packet in packets)
    stated = sum(1 - packet.confidence for packet in packets)
    assert stated > 10
    assert stats.poisson.ppf(0.005, stated / 2) <= wrong <= stats.poisson.isf(0.005, 2 * stated)

    strict = receive(audio, rate, baud)
    assert min(packet.confidence for packet in strict) >= 0.999
    assert sum(packet.data not in set(sent) for packet in strict) <= 1
    assert len(strict) > 2 * sum(packet.corrected == 0 for packet in packets) > 20


@pytest.mark.parametrize("baud", [1200, 9600])
def test_noise_other_data_silence_and_bad_values_give_no_frame(baud):
    random = np.random.default_rng(1)
    other = shaped(random.choice([-1.0, 1.0], 50_000), "gaussian", 5)
    odd = [np.nan, np.inf, 1, -1, -np.inf, 3e38, -3e38] * 3000
    squelch = open_squelch(500_000, 0.3, random)
    for audio in (
        squelch,
        squelch.clip(-0.1, 0.1),
        other,
        np.sin(np.arange(50_000) / 5),
        odd,
        np.ones(9000),
        [0],
        [],
    ):
        assert receive(audio, 48_000, baud) == []


@pytest.mark.parametrize("baud", [1200, 9600])
def test_bad_values_do_not_spoil_the_frames_around_them(baud):
    sent = frames(3)
    bursts = [ax25_audio([frame], 48_000, baud) for frame in sent]
    audio = np.concatenate(
        [bursts[0], np.full(9000, np.nan), bursts[1], np.full(9000, np.inf), bursts[2]]
    )
    assert data(receive(audio, 48_000, baud)) == sent


@pytest.mark.parametrize(("baud", "esn0_db"), [(9600, 6), (1200, 8)])
def test_the_cuts_change_nothing(baud, esn0_db):
    random = np.random.default_rng(1)
    bursts = [np.pad(ax25_audio([frame], 24_000, baud), 777) for frame in frames(30)]
    audio = noisy(np.concatenate(bursts), esn0_db, 24_000 / baud)
    whole = receive(audio, 24_000, baud)
    assert {packet.corrected > 0 for packet in whole} == {False, True}
    receiver = Receiver(ax25.modem(24_000, baud))
    pieces = np.split(audio, [1, 2, *np.sort(random.integers(3, len(audio), 900))])
    assert [each for piece in pieces for each in receiver.push(piece)] + receiver.finish() == whole


@pytest.mark.parametrize("after", ["flags", "noise", "silence"])
def test_a_frame_at_1200_baud_is_given_within_a_second(after):
    for size in range(0, 120, 7):
        [frame] = frames(1, size)
        burst = ax25_audio([frame], 9600, 1200, after=200)
        end = 8 * (128 + len(stuffed(frame)) + 8)
        rest = {
            "flags": burst[end:],
            "noise": open_squelch(9600, 0.5, np.random.default_rng(1)),
            "silence": np.zeros(9600),
        }
        audio = np.append(burst[:end], rest[after][: round(0.8 * 9600)])
        assert data(Receiver(ax25.modem(9600, 1200)).push(audio)) == [frame]


@pytest.mark.parametrize("baud", [1200, 9600])
def test_pauses_anywhere_give_each_frame_once_and_at_once(baud):
    sent, receiver, given = frames(5), Receiver(ax25.modem(5 * 4800, baud)), []
    audio = ax25_audio(sent, 5 * 4800, baud, after=1)
    for piece in np.array_split(audio, 40):
        given += receiver.push(piece) + receiver.pause()
    assert data(given) == sent
    assert receiver.finish() == []


@pytest.mark.parametrize(
    ("frame", "line"),
    [
        (
            ax25_frame("N0CALL-7", "APRS", b"!Hi", ["A*", "WIDE1*", "WIDE2-1"]),
            "N0CALL-7>APRS,A,WIDE1*,WIDE2-1:!Hi",
        ),
        (
            ax25_frame("=1+1", "C>Q", b"\x1b[2J\r\n\x9b"),
            "<0x3d>1<0x2b>1>C<0x3e>Q:<0x1b>[2J<0x0d><0x0a><0x9b>",
        ),
        (ax25_frame("A", "B", b"")[:14] + b"\x3f", "A>B:(control 0x3f)"),
        (ax25_frame("A", "B", b"")[:14] + b"\x22\xf0text", "A>B:(control 0x22)text"),
        (b"\x01" * 15, "01" * 15),
        (bytes(15), "00" * 15),
    ],
)
def test_the_monitor_format(frame, line):
    assert ax25.monitor_line(frame) == line
