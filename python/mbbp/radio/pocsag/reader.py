# SPDX-License-Identifier: GPL-3.0-or-later
"""Decoded words to pages, with those withheld whose address is in doubt."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...support.arguments import Bits
from .odds import expit
from .presence import as_idle_and_other, presence
from .protocol import BATCH_WORDS, IDLE, MESSAGE_BITS, SYNC, Floats, Page, pocsag_code, to_number
from .text import RawPage, TextReader

#: The most probability that a printed address is wrong. benchmarks/pocsag.py shows the pages
#: that it costs and the wrong ones that it lets by.
_ADDRESS_RISK = 0.01

#: These messages look like addresses, but are nobody's.
_RESERVED = {to_number(word[:MESSAGE_BITS]) for word in (IDLE, SYNC)}

#: Far beyond any pager's, so that an endless page cannot fill the memory.
_LONGEST_PAGE_WORDS = 4096


@dataclass(frozen=True)
class _Decoded:
    llr: Floats
    message: Bits
    confidence: float
    #: In its batch.
    place: int
    start: float
    end: float


class PageReader:
    """Takes batches in turn. A page may run on from one to the next."""

    _most_corrected: int | None = None  # for an earlier release's pickles

    def __init__(
        self, mode: str = "function", charset: str = "US", most_corrected: int | None = None
    ) -> None:
        self._most_corrected = most_corrected
        self._text = TextReader(mode, charset)
        #: The page in hand, without its text, and that text's words with their risks.
        self._page: RawPage | None = None
        self._words: list[tuple[_Decoded, float]] = []
        #: The words that only those after them can tell from a carrier.
        self._waiting: list[_Decoded] = []

    def read(self, llr: Floats, messages: Bits, confidence: Floats) -> Iterator[Page]:
        """The pages that end in this batch. The shapes are (16, 32), (16, 21) and (16)."""
        for page in self.raw_pages(llr, messages, confidence, np.zeros(BATCH_WORDS + 1)):
            yield from self._text.readings(page)

    def raw_pages(
        self, llr: Floats, messages: Bits, confidence: Floats, times: Floats
    ) -> Iterator[RawPage]:
        """As `read`, for all or the start of a batch, whose words lie between the `times`."""
        places = range(len(llr))
        words = self._waiting + list(
            map(_Decoded, llr, messages, confidence, places, times, times[1:])
        )
        weighed = list(self._weigh(words)) if words else []
        self._waiting = words[len(weighed) :]
        for word, risk in weighed:
            if word.message[0] == 1 and len(self._words) < _LONGEST_PAGE_WORDS:
                self._words += [(word, risk)] if self._page else []
                continue
            page = self.page_in_hand(1.0 if word.message[0] else risk)
            self._page, self._words = None, []
            if page:
                yield page
            number = to_number(word.message)
            if word.message[0] == 0 and number not in _RESERVED and risk <= _ADDRESS_RISK:
                address, function = divmod(number, 4)
                address = address << 3 | word.place // 2
                self._page = RawPage(address, function, risk, word.start, word.end)

    def page_in_hand(self, end_risk: float = 1.0) -> RawPage | None:
        """If it ended here. `end_risk` is the probability that it goes on."""
        if self._page is None:
            return None
        ends = [word.end for word, risk in self._words if risk < 0.5]
        return replace(
            self._page,
            end=max(ends, default=self._page.end),
            bits=np.array([word.message[1:] for word, _ in self._words], np.uint8).ravel(),
            risks=np.array([risk for _, risk in self._words]),
            end_risk=end_risk,
        )

    @property
    def is_between_pages(self) -> bool:
        return self._page is None and not self._waiting

    def fork(self) -> "PageReader":
        """A reader in the same state, for trying words that will be read again."""
        twin = copy.copy(self)
        twin._words = list(self._words)
        return twin

    def _weigh(self, words: list[_Decoded]) -> Iterator[tuple[_Decoded, float]]:
        """Those that can be judged now, each with the probability that it is not what was sent."""
        llr = np.array([word.llr for word in words], float)
        confidence = np.array([word.confidence for word in words], float)
        codewords = pocsag_code().encode(np.array([word.message for word in words]))
        # Waiting words have already been found to follow POCSAG.
        follows_sync = np.array([i == 0 or word.place == 0 for i, word in enumerate(words)])
        idle = expit(np.subtract(*as_idle_and_other(codewords, llr, confidence)))
        presences = presence(codewords, llr, confidence, follows_sync)
        if self._most_corrected is not None:
            confidence *= np.sum(codewords != (llr > 0), axis=1) <= self._most_corrected
        for i, sent in enumerate(presences):
            # A word that is surely not POCSAG ends the page, whatever its first bit.
            if idle[i] > 0.5 or sent < 0.01:
                yield replace(words[i], message=IDLE[:MESSAGE_BITS]), 1 - sent * idle[i]
            else:
                yield words[i], 1 - sent * (1 - idle[i]) * confidence[i]
