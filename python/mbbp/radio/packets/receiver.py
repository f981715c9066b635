# SPDX-License-Identifier: GPL-3.0-or-later
"""A receiver of packets for live audio, without a flowgraph."""

from collections import deque
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import _packets

#: The front end is sure of a signal within so many symbols.
_LEAD = 1500

#: Two readings of a packet start within so many symbols of each other.
_SAME_START = 16


@dataclass(frozen=True)
class Modem:
    """What the core needs to receive a protocol at one rate."""

    settings: _packets.HdlcSettings | _packets.ReedSolomonSettings
    baud: float
    sample_rate: float
    #: Of a packet, in symbols.
    longest: int


@dataclass(frozen=True)
class ReceivedPacket:
    #: Without its CRC or its check bytes.
    data: bytes
    baud: float
    #: At which its opening flag or sync word starts, in seconds from the start of the audio.
    time: float
    snr_db: float
    #: The bits that were received wrong.
    corrected: int
    #: The probability that it is right.
    confidence: float


class Receiver:
    """Takes audio in pieces of any size, and gives each packet once."""

    def __init__(self, modem: Modem) -> None:
        self._modem = modem
        self._core = _packets.PacketReceiver(modem.settings)
        #: The latest pieces, which hold any packet that the core has not yet given.
        self._recent: deque[NDArray[np.float32]] = deque()
        self._recent_start = 0
        self._samples = 0
        #: The times of the packets among them that were given.
        self._given: deque[float] = deque()

    def push(self, audio: ArrayLike) -> list[ReceivedPacket]:
        piece = np.array(audio, np.float32)
        rate = self._modem.sample_rate
        needed_from = self._samples - (self._modem.longest + _LEAD) * rate / self._modem.baud
        while self._recent and self._recent_start + len(self._recent[0]) < needed_from:
            self._recent_start += len(self._recent.popleft())
        while self._given and self._given[0] * rate < self._recent_start:
            self._given.popleft()
        self._recent.append(piece)
        self._samples += len(piece)
        return self._new(self._core.push(piece))

    def pause(self) -> list[ReceivedPacket]:
        """Returns the packets that have ended, when the audio has stopped and may go on."""
        twin = _packets.PacketReceiver(self._modem.settings)
        found = [each for piece in self._recent for each in twin.push(piece)] + twin.finish()
        return self._new(found, self._recent_start)

    def finish(self) -> list[ReceivedPacket]:
        """Returns the packets that are left when the audio has ended."""
        return self._new(self._core.finish())

    def _new(
        self, found: list[tuple[bytes, int, float, int, float]], start: int = 0
    ) -> list[ReceivedPacket]:
        baud, packets = self._modem.baud, []
        for data, sample, *report in found:
            time = (start + sample) / self._modem.sample_rate
            if all(abs(time - each) * baud > _SAME_START for each in self._given):
                self._given.append(time)
                packets.append(ReceivedPacket(data, baud, time, *report))  # type: ignore[arg-type]
        return packets


def check_rates(sample_rate: float, baud: float) -> None:
    if not 50 <= baud <= 1e6:
        raise ValueError(f"the baud rate must be from 50 to 1,000,000, not {baud:g}")
    if not 2 * baud <= sample_rate <= 1e5 * baud:
        raise ValueError(
            f"{baud:g} baud needs audio at {2 * baud:g} to {1e5 * baud:g} Hz, "
            f"not {sample_rate:g} Hz"
        )
