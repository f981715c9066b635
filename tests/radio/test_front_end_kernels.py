# SPDX-License-Identifier: GPL-3.0-or-later
"""The front end chooses its instruction set once, so each is tried in a process of its own."""

import numpy as np
from command import mbbp_command, printed_by
from fsk import shaped
from gnuradio import mbbp
from gnuradio.mbbp.radio.packets import ax25
from gnuradio.mbbp.radio.packets.receiver import Receiver
from packet_signals import ax25_audio, ax25_frame


def print_what_is_received():
    random = np.random.default_rng(1)
    frames = [ax25_frame("N0CALL", "APRS", random.bytes(50)) for _ in range(5)]
    for baud, deviation in ((1200, 0.7), (9600, 0.5)):
        receiver = Receiver(ax25.modem(44_100, baud))
        audio = random.normal(ax25_audio(frames, 44_100, baud), deviation)
        print(*receiver.push(audio), *receiver.finish(), sep="\n")
    for name in ("ax100", "dmr-slot-type"):
        framing, code = mbbp.Framing.preset(name), mbbp.Code(name)
        symbols = framing.symbols(code.encode(random.integers(0, 2, (1, code.k))))
        audio = random.normal(shaped(np.pad(symbols, 300), "gaussian", 5), 0.3)
        audio[::97] = np.nan
        for frame in framing.find(audio, 5):
            print(frame.llr.tobytes().hex())


def test_each_instruction_set_gives_the_same_packets_and_llrs(monkeypatch, tmp_path):
    printed = set()
    for name in mbbp.instruction_sets():
        monkeypatch.setenv("MBBP_SIMD", name)
        printed.add(printed_by(print_what_is_received, tmp_path))
    [text] = printed
    assert len(text.splitlines()) == 12


def test_an_unknown_instruction_set_is_refused(monkeypatch):
    monkeypatch.setenv("MBBP_SIMD", "mmx")
    result = mbbp_command("ax25", input="\0\0")
    assert result.returncode == 1 and "MBBP_SIMD=mmx is not" in result.stderr
