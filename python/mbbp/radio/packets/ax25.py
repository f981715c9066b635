# SPDX-License-Identifier: GPL-3.0-or-later
"""AX.25: its modems, and its frames as text."""

import re

from ... import _packets
from .receiver import Modem, ReceivedPacket, check_rates

#: For each baud rate that is sent as audio tones, the mark and the space in Hz.
TONES: dict[float, tuple[float, float]] = {300: (1600, 1800), 1200: (1200, 2200)}

FALSE_RATE = 1e-3

#: A frame has two addresses and a control byte at least.
SHORTEST = 15
LONGEST = 1024

_ADDRESS_BYTES = 7
_MOST_ADDRESSES = 10

#: A frame with no proper addresses must be this much surer. Most such frames are noise.
_WITHOUT_ADDRESSES = 0.01


def modem(
    sample_rate: float, baud: float, g3ruh: bool = False, false_rate: float = FALSE_RATE
) -> Modem:
    """A baud rate in TONES is AFSK, unless `g3ruh` is set. Any other is scrambled FSK."""
    check_rates(sample_rate, baud)
    tones = None if g3ruh else TONES.get(baud)
    if tones and sample_rate <= 2 * max(tones):
        raise ValueError(f"a tone of {max(tones)} Hz does not fit into audio at {sample_rate:g} Hz")
    pair = _packets.TonePair(tones[0] / baud, tones[1] / baud) if tones else None
    settings = _packets.HdlcSettings(
        SHORTEST, LONGEST, True, not tones, sample_rate / baud, pair, false_rate
    )
    return Modem(settings, baud, sample_rate, 10 * LONGEST)


def _addresses(frame: bytes) -> list[bytes]:
    """The lowest bit of a byte marks the last address. There are none if they are not proper."""
    end = next((i + 1 for i, byte in enumerate(frame) if byte & 1), 0)
    count, rest = divmod(end, _ADDRESS_BYTES)
    if rest or not 2 <= count <= _MOST_ADDRESSES or end == len(frame):
        return []
    return [frame[first : first + _ADDRESS_BYTES] for first in range(0, end, _ADDRESS_BYTES)]


def is_credible(packet: ReceivedPacket, false_rate: float) -> bool:
    return bool(_addresses(packet.data)) or 1 - packet.confidence <= _WITHOUT_ADDRESSES * false_rate


def _escaped(text: bytes, unsafe: str) -> str:
    return re.sub(unsafe, lambda sign: f"<{ord(sign[0]):#04x}>", text.decode("latin-1"))


def _callsign(address: bytes) -> str:
    name = _escaped(bytes(byte >> 1 for byte in address[:-1]).strip(b" "), "[^A-Za-z0-9 ]")
    ssid = address[-1] >> 1 & 15
    return f"{name}-{ssid}" if ssid else name


def monitor_line(frame: bytes) -> str:
    """SOURCE>DESTINATION,PATH:text, as a TNC2 prints it, or hex if the frame has no addresses.

    Any byte that is not printable ASCII is written as <0x0d>. A frame of any kind but unnumbered
    information begins with its control byte.
    """
    addresses = _addresses(frame)
    if not addresses:
        return frame.hex()
    destination, source, *path = map(_callsign, addresses)
    # A star marks the last digipeater that has repeated the frame.
    if repeated := [i for i, address in enumerate(addresses[2:]) if address[-1] & 0x80]:
        path[repeated[-1]] += "*"
    control, *rest = frame[len(addresses) * _ADDRESS_BYTES :]
    is_unnumbered_information = control & 0xEF == 0x03
    has_protocol_id = is_unnumbered_information or control & 1 == 0
    kind = "" if is_unnumbered_information else f"(control {control:#04x})"
    text = _escaped(bytes(rest[has_protocol_id:]), "[^ -~]")
    return f"{source}>{','.join([destination, *path])}:{kind}{text}"
