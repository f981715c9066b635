# SPDX-License-Identifier: GPL-3.0-or-later
"""A whole receiver for several baud rates at once, without a flowgraph.

The same audio gives the same pages from a file or a pipe, in pieces of any size. Only a pause of
0.25 s or more can change them, in these ways:

- A page that ended just before the pause is judged without the audio after it. If it is weak, its
  marks of doubt may differ, or it may be printed where a file would withhold it. The same holds if
  samples were lost later in its batch.
- A page may fill a transmission's last batch, with no idle word after it. It is printed at the
  pause if it ends in NUL, ETX, EOT or two spaces among digits, or if 32 bits follow that are no
  sync word. Otherwise it waits for more audio, as does any page with no whole word after it.
- By that rule, a page that does go on is cut if the pause comes just at the end of a batch, and
  either the page has such an ending there or a fade has taken the next sync word.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...codes.code import Code
from ...decoding.decoder import Decoder
from .protocol import BATCH_BITS, BAUD_RATES, Floats, Page, check_sample_rate
from .single_rate import SingleRateReceiver
from .text import RawPage, TextReader, is_in_doubt

#: Audio is worked on in blocks of these many seconds, so that its cuts change nothing.
_BLOCK = 0.1

#: Where a batch is too long to wait for, it is previewed after every so many blocks, for the
#: pages that ended at least so many seconds before. The two add up to the longest wait.
_PREVIEW_BLOCKS = 3
_PREVIEW_AGE = 0.35


@dataclass(frozen=True)
class Reception:
    baud: int
    #: The time at which the address starts, in seconds from the start of the audio.
    time: float
    #: There is one reading, or two with the likelier first if `auto` cannot tell digits from text.
    readings: tuple[Page, ...]
    #: Whether any of it is marked as doubtful.
    is_in_doubt: bool

    def lines(self) -> list[str]:
        return [page.line(self.baud) for page in self.readings]


class Receiver:
    """Takes audio in pieces of any size, and gives each page once, in the order of the air.

    With `most_corrected`, a word that needs more bits corrected than that counts as lost.
    """

    def __init__(
        self,
        sample_rate: float,
        bauds: Iterable[int] = BAUD_RATES,
        mode: str = "auto",
        charset: str = "US",
        most_corrected: int | None = None,
    ) -> None:
        self._text = TextReader(mode, charset)
        # Any limit makes the decoder give its confidence.
        decoder = Decoder(Code("pocsag"), min_confidence=0)
        self._receivers = []
        for baud in bauds:
            check_sample_rate(sample_rate, baud)
            self._receivers.append(SingleRateReceiver(sample_rate, baud, decoder, most_corrected))
        self._block = round(_BLOCK * sample_rate)
        self._block_seconds = self._block / sample_rate
        self._blocks_done = 0
        self._audio: Floats = np.zeros(0)
        #: For each baud rate, the time up to which previews have given the pages.
        self._previewed_to: dict[int, float] = {}
        #: These pages wait, since a page at another baud rate may yet come before them.
        self._held: list[tuple[int, RawPage]] = []

    def __setstate__(self, state: dict[str, Any]) -> None:
        # An earlier release pickled the receivers under another name.
        for name, value in state.items():
            setattr(self, "_receivers" if name == "_lanes" else name, value)

    def push(self, audio: Floats) -> list[Reception]:
        self._audio = np.concatenate([self._audio, audio])
        receptions = []
        while len(self._audio) >= self._block:
            block, self._audio = self._audio[: self._block], self._audio[self._block :]
            self._blocks_done += 1
            settled = [self._advance(receiver, block) for receiver in self._receivers]
            receptions += self._release(settled)
        return receptions

    def pause(self) -> list[Reception]:
        """Returns the pages that have ended, when the audio has stopped and may go on."""
        for receiver in self._receivers:
            self._hold(receiver, receiver.preview(self._audio, None))
        return self._release([math.inf] * len(self._receivers))

    def finish(self) -> list[Reception]:
        """Returns the pages that are left when the audio has ended."""
        for receiver in self._receivers:
            self._hold(receiver, receiver.push(self._audio, is_last=True))
        return self._release([math.inf] * len(self._receivers))

    def _advance(self, receiver: SingleRateReceiver, block: Floats) -> float:
        """Returns the time by which that receiver has given every page that has ended."""
        self._hold(receiver, receiver.push(block))
        if (awaited := receiver.awaited) is None:
            return math.inf
        is_slow = BATCH_BITS / receiver.baud > _PREVIEW_AGE + _PREVIEW_BLOCKS * _BLOCK
        if is_slow and self._blocks_done % _PREVIEW_BLOCKS == 0:
            ended_by = self._blocks_done * self._block_seconds - _PREVIEW_AGE
            # The page in hand may have ended with the last batch, a little before this one.
            if ended_by > awaited - _BLOCK:
                self._hold(receiver, receiver.preview(np.zeros(0), ended_by))
            self._previewed_to[receiver.baud] = ended_by
        return max(awaited - _BLOCK, self._previewed_to.get(receiver.baud, -math.inf))

    def _hold(self, receiver: SingleRateReceiver, pages: list[RawPage]) -> None:
        self._held += [(receiver.baud, page) for page in pages]

    def _release(self, settled: list[float]) -> list[Reception]:
        self._held.sort(key=lambda held: held[1].start)
        receptions = []
        while self._held:
            baud, page = self._held[0]
            rivals = zip(self._receivers, settled, strict=True)
            if any(time < page.start for receiver, time in rivals if receiver.baud != baud):
                break
            del self._held[0]
            readings = tuple(self._text.readings(page))
            doubt = any(is_in_doubt(page, reading) for reading in readings)
            receptions.append(Reception(baud, float(page.start), readings, doubt))
        return receptions
