# SPDX-License-Identifier: GPL-3.0-or-later
"""Receives the pages of one baud rate, and can give them before their batch is over."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from ..._packets import word_evidence
from ...decoding.decoder import Decoder
from .protocol import BATCH_WORDS, WORD_BITS, Floats
from .reader import PageReader
from .synchroniser import Batch, Synchroniser
from .text import RawPage

#: Slips of these many bits are looked for. After a larger slip the words seldom decode.
_SLIPS = (-3, -2, -1, 1, 2, 3)

#: The log odds at which words count as slipped, and by which the slip may have come earlier.
_SLIP_ODDS = 10
_SLIP_LEEWAY = 3


class SingleRateReceiver:
    """Takes audio, and gives each page once, by `push` or by `preview`. Times are in seconds."""

    def __init__(
        self, sample_rate: float, baud: int, decoder: Decoder, most_corrected: int | None = None
    ) -> None:
        self.baud = baud
        self._decoder = decoder
        self._synchroniser = Synchroniser(sample_rate / baud)
        self._reader = PageReader(most_corrected=most_corrected)
        #: These are the starts of the last pages that previews gave. No preview holds more.
        self._previewed: deque[float] = deque(maxlen=4 * BATCH_WORDS)

    @property
    def awaited(self) -> float | None:
        """The time at which the batch that is still arriving began, or None if there is none."""
        bits = self._synchroniser.awaited
        return None if bits is None else bits / self.baud

    def push(self, audio: Floats, is_last: bool = False) -> list[RawPage]:
        """Returns the pages that end in the batches that are now whole."""
        pages: list[RawPage] = []
        for batch in self._synchroniser.batches(audio, is_last):
            pages += filter(self._is_new, self._read(self._reader, batch, BATCH_WORDS))
        return pages

    def preview(self, audio: Floats, ended_by: float | None) -> list[RawPage]:
        """Returns the pages in unfinished batches, with `audio` that is yet to be pushed.

        Args:
            ended_by: the latest that a page may end. None if the audio has paused.
        """
        pages = filter(self._is_new, self._ended_pages(audio, has_paused=ended_by is None))
        given = [page for page in pages if ended_by is None or page.end <= ended_by]
        self._previewed += [page.start for page in given]
        return given

    def _is_new(self, page: RawPage) -> bool:
        # Times are compared, since another reading of the same word may give another address.
        return all(abs(page.start - each) > WORD_BITS / 2 / self.baud for each in self._previewed)

    def _ended_pages(self, audio: Floats, has_paused: bool) -> Iterator[RawPage]:
        reader = self._reader.fork()
        batches = self._synchroniser.preview(audio)
        for i, batch in enumerate(batches):
            start = batch.times[0] / self.baud
            if batch.is_tentative:
                # Such a batch can only show that the page in hand does not go on.
                pages = self._read(reader, batch, BATCH_WORDS)
                yield from (page for page in pages if page.end < start)
                continue

            # Lost samples show in the next sync word. Until that is in, the code must tell.
            is_unchecked = batch.arrived < BATCH_WORDS or (
                not has_paused and i + 1 < len(batches) and batches[i + 1].arrived == 0
            )
            words = self._words_in_step(batch) if is_unchecked else BATCH_WORDS
            yield from self._read(reader, batch, words)
            if words < BATCH_WORDS:
                # A transmitter may stop at the end of a batch, with no idle word to end the page.
                page = reader.page_in_hand() if has_paused and batch.arrived == 0 else None
                is_at_the_end = page and start - page.end < 1.5 * WORD_BITS / self.baud
                if page and is_at_the_end and page.ends_in_filler():
                    yield page
                return

    def _read(self, reader: PageReader, batch: Batch, words: int) -> list[RawPage]:
        llr = batch.llr[:words]
        if words == 0 or (reader.is_between_pages and not llr.any()):
            return []
        result = self._decoder.decode(llr)
        assert result.confidence is not None
        times = batch.times / self.baud
        return list(reader.raw_pages(llr, result.message, result.confidence.astype(float), times))

    def _words_in_step(self, batch: Batch) -> int:
        """Counts the words before a tail that fits the code better when it is shifted."""
        if batch.arrived == 0:
            return 0
        llr = batch.llr[: batch.arrived].ravel()
        padded = np.pad(llr, WORD_BITS)
        shifted = np.array([padded[WORD_BITS + slip :][: len(llr)] for slip in (0, *_SLIPS)])
        words = shifted.reshape(-1, WORD_BITS)
        best = self._decoder.decode(words).codeword
        fits = word_evidence(self._decoder.code, words, best, np.ones(len(words)), np.inf)
        in_step, *slipped = fits.reshape(len(shifted), -1)
        tails = (slipped - in_step)[:, ::-1].cumsum(axis=1).max(axis=0)[::-1]
        if tails.max() < _SLIP_ODDS:
            return batch.arrived
        return int(np.argmax(tails > tails.max() - _SLIP_LEEWAY))
