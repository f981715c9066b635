# SPDX-License-Identifier: GPL-3.0-or-later
"""POCSAG's batches in discriminator audio, as the core's front end finds them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ... import _packets
from .protocol import BATCH_BITS, BATCH_WORDS, IDLE, SYNC, WORD_BITS, Floats

_WORD_EDGES = np.arange(WORD_BITS, BATCH_BITS + 1, WORD_BITS)


@dataclass(frozen=True)
class Batch:
    #: (16, 32), with zeros for the words that are not there.
    llr: Floats
    #: (17) When each word starts and the last one ends, in bits of the nominal length.
    times: Floats
    #: How many of its words the audio has reached.
    arrived: int = BATCH_WORDS
    #: In a preview: its sync word is missing, and it is too soon to tell a fade from the end.
    is_tentative: bool = False


def _batch(llr: Any, start: float, period: float, arrived: int, is_tentative: bool) -> Batch:
    words = llr.reshape(BATCH_WORDS, WORD_BITS).astype(float)
    return Batch(words, start + period * _WORD_EDGES, arrived, is_tentative)


class Synchroniser:
    """Audio in, in pieces of any size; batches of LLRs out, of the shape (16, 32).

    A batch of zeros follows the last of each transmission.
    """

    def __init__(self, samples_per_bit: float) -> None:
        self._samples_per_bit = samples_per_bit
        self._finder = _packets.BatchFinder(list(SYNC), list(IDLE), BATCH_WORDS, samples_per_bit)

    def push(self, audio: Floats) -> list[Floats]:
        return [batch.llr for batch in self.batches(audio)]

    def finish(self) -> list[Floats]:
        """What is left when the audio has ended."""
        return [batch.llr for batch in self.batches(np.zeros(0), is_last=True)]

    def batches(self, audio: Floats, is_last: bool = False) -> list[Batch]:
        """As `push` and `finish`, with the batches' times."""
        return [_batch(*fields) for fields in self._finder.push(audio, is_last)]

    def preview(self, audio: Floats) -> list[Batch]:
        """The batches still to come, as far as they have arrived with `audio`. Nothing changes."""
        return [_batch(*fields) for fields in self._finder.preview(audio)]

    @property
    def awaited(self) -> float | None:
        """When the batch that is still arriving began, in bits. None if there is none."""
        return self._finder.awaited()

    def __getstate__(self) -> dict[str, Any]:
        return {"samples_per_bit": self._samples_per_bit, "finder": self._finder.state()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = _migrated(state) if "_filter" in state else state
        Synchroniser.__init__(self, state["samples_per_bit"])
        self._finder.restore(*state["finder"])
        self._finder.push(state.get("audio", []), False)


def _migrated(old: dict[str, Any]) -> dict[str, Any]:
    """An earlier release kept eight means a bit. Each stands in for the cell at its middle."""
    source, clock = old["_filter"], old["_due"]
    count = int(source._samples_dropped / source._step) - old["_origin"]
    cells = np.pad(old["_filtered"], (4, 0), "edge")[:count]
    due = clock and (
        clock.middle - WORD_BITS // 2 * clock.period,
        clock.period,
        clock.polarity < 0,
        old["_last_sync"] is None,
    )
    return {
        "samples_per_bit": 8 * source._step,
        "finder": (old["_origin"], cells, source._samples_dropped, 0, old["_searched"], due),
        "audio": source._audio,
    }
