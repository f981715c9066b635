# SPDX-License-Identifier: GPL-3.0-or-later
"""Transmitters of HDLC frames and of the AX100's packets, and the noise of an open squelch.

They share no code with the receivers.
"""

import binascii
from collections.abc import Iterable

import numpy as np
from fsk import Floats, Integers, bits_of, shaped
from gnuradio import mbbp
from numpy.typing import ArrayLike
from scipy import signal

FLAG = [0, 1, 1, 1, 1, 1, 1, 0]


def ax25_frame(source: str, destination: str, text: bytes, path: Iterable[str] = ()) -> bytes:
    """An unnumbered information frame. A callsign may end in -SSID, and then in a star."""

    def address(call: str) -> bytes:
        name, _, ssid = call.rstrip("*").partition("-")
        last = 0x60 | int(ssid or 0) << 1 | 0x80 * call.endswith("*")
        return bytes([*(ord(letter) << 1 for letter in name.ljust(6)), last])

    *addresses, last = b"".join(map(address, [destination, source, *path]))
    return bytes([*addresses, last | 1, 0x03, 0xF0]) + text


def stuffed(frame: bytes) -> list[int]:
    """The bits between the flags."""
    mirrored = np.packbits(np.unpackbits(np.frombuffer(frame, np.uint8), bitorder="little"))
    checked = mirrored.tobytes() + (binascii.crc_hqx(mirrored.tobytes(), 0xFFFF) ^ 0xFFFF).to_bytes(
        2, "big"
    )
    text = "".join(f"{byte:08b}" for byte in checked)
    return [int(bit) for bit in text.replace("11111", "111110")]


def hdlc_bits(
    frames: Iterable[bytes], before: int = 16, between: int = 1, after: int = 2
) -> Integers:
    """The arguments count flags."""
    bits = FLAG * (before - between)
    for frame in frames:
        bits += FLAG * between + stuffed(frame)
    return np.array(bits + FLAG * after)


def line_levels(bits: ArrayLike, nrzi: bool = True, g3ruh: bool = False) -> Floats:
    line = (np.cumsum(1 - np.asarray(bits)) % 2 if nrzi else np.asarray(bits)).tolist()
    for i in range(len(line) if g3ruh else 0):
        line[i] ^= (i >= 12 and line[i - 12]) ^ (i >= 17 and line[i - 17])
    return np.where(line, 1.0, -1.0)


def afsk(
    levels: Floats, rate: float, baud: float = 1200, tones: tuple[float, float] = (1200, 2200)
) -> Floats:
    times = np.arange(0.5, len(levels) * rate / baud) * baud / rate
    cycles = np.cumsum(np.where(levels[times.astype(int)] > 0, *tones)) / rate
    return np.asarray(np.sin(2 * np.pi * cycles))


def ax25_audio(frames: Iterable[bytes], rate: float, baud: float, **flags: int) -> Floats:
    """AFSK below 2000 baud, and else Gaussian pulses behind G3RUH's scrambler."""
    levels = line_levels(hdlc_bits(frames, **flags), g3ruh=baud > 2000)
    return shaped(levels, "gaussian", rate / baud) if baud > 2000 else afsk(levels, rate, baud)


def _times(a: int, b: int) -> int:
    """In the field of the CCSDS Reed-Solomon code."""
    product = 0
    for i in range(8):
        product ^= a * (b >> i & 1)
        a = a << 1 ^ 0x187 * (a >> 7)
    return product


def _multiples_of_the_generator() -> Integers:
    powers = [1]
    while len(powers) < 255:
        powers.append(_times(powers[-1], 2))
    generator = [1]
    for i in range(112, 144):
        scaled = [_times(each, powers[11 * i % 255]) for each in generator]
        generator = [a ^ b for a, b in zip([*generator, 0], [0, *scaled], strict=True)]
    return np.array([[_times(factor, each) for each in generator] for factor in range(256)])


_MULTIPLES = _multiples_of_the_generator()
_SCRAMBLER = signal.max_len_seq(8, taps=[7, 5, 3])[0]


def ax100_levels(data: bytes, preamble: int = 64) -> Floats:
    remainder = np.array([*data, *bytes(32)])
    for i in range(len(data)):
        remainder[i : i + 33] ^= _MULTIPLES[remainder[i]]
    word = bits_of((data + bytes(remainder[-32:].tolist())).hex())
    header = mbbp.Code("ax100").encode(bits_of(f"{len(data) + 32:04x}")[4:])
    body = word ^ np.resize(_SCRAMBLER, len(word))
    bits = np.concatenate([np.resize([0, 1], preamble), bits_of("930B51DE"), header, body])
    return np.where(bits, 1.0, -1.0)


def open_squelch(samples: int, width: float, random: np.random.Generator) -> Floats:
    """The phase steps of complex noise, whose whole band is this share of the sample rate."""
    noise = random.standard_normal((samples + 130, 2)).view(complex)[:, 0]
    narrow = signal.oaconvolve(noise, signal.firwin(129, width), "valid")
    return np.asarray(np.angle(narrow[1:] * narrow[:-1].conj())[:samples])
