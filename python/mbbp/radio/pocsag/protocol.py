# SPDX-License-Identifier: GPL-3.0-or-later
"""POCSAG's words, and its pages as text."""

from curses.ascii import controlnames
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ...codes.code import Code
from ...support.arguments import Bits

Floats = NDArray[np.float64]

BAUD_RATES = (512, 1200, 2400)
#: The ways to choose between digits and text.
MODES = ("auto", "function", "numeric", "alpha")
WORD_BITS = 32
MESSAGE_BITS = 21
#: The words between sync words. An address goes in the pair that its last three bits name.
BATCH_WORDS = 16
BATCH_BITS = (1 + BATCH_WORDS) * WORD_BITS
PREAMBLE_BITS = 576
#: A word's first bit is 0 for an address and 1 for text. These many follow it.
PAYLOAD_BITS = MESSAGE_BITS - 1

#: Stands for a run of characters that are in doubt.
DOUBT = "<?>"


@cache
def pocsag_code() -> Code:
    return Code("pocsag")


def to_bits(value: int, width: int) -> Bits:
    """The highest bit first."""
    return (value >> np.arange(width)[::-1] & 1).astype(np.uint8)


def to_number(bits: Bits) -> int:
    return int(bits @ (1 << np.arange(len(bits))[::-1]))


SYNC = to_bits(0x7CD215D8, WORD_BITS)
IDLE = to_bits(0x7A89C197, WORD_BITS)


@dataclass(frozen=True)
class Alphabet:
    """Characters are sent lowest bit first, and run on from word to word."""

    name: str
    width: int
    glyphs: tuple[str, ...]
    #: What transmitters fill a page's last word with.
    filler: str
    #: What comes only at the end of a page.
    endings: tuple[str, ...] = ()

    def codes(self, bits: Bits) -> NDArray[np.int64]:
        """Of the whole characters that the bits hold."""
        whole = bits[: len(bits) // self.width * self.width].reshape(-1, self.width)
        return np.asarray(whole @ (1 << np.arange(self.width)))


NUMERIC = Alphabet("Numeric", 4, tuple("0123456789.U -]["), " ")
ALPHA = Alphabet(
    "Alpha",
    7,
    (*(f"<{name}>" for name in controlnames[:32]), *map(chr, range(32, 127)), "<DEL>"),
    "<NUL>",
    ("<NUL>", "<ETX>", "<EOT>"),
)


@dataclass(frozen=True)
class Page:
    address: int
    function: int
    #: With control characters by name, as in "<NUL>". A tone-only page has none.
    text: str = ""
    #: Whether the text is digits. By default, on function 0 alone.
    numeric: bool | None = None

    @property
    def alphabet(self) -> Alphabet:
        is_numeric = self.function == 0 if self.numeric is None else self.numeric
        return NUMERIC if is_numeric else ALPHA

    def line(self, baud: int) -> str:
        """As multimon-ng prints it."""
        head = f"POCSAG{baud}: Address: {self.address:7}  Function: {self.function} "
        return f"{head} {self.alphabet.name + ':':9}{self.text}" if self.text else head


def check_baud(baud: int) -> None:
    if baud not in BAUD_RATES:
        raise ValueError(f"POCSAG is sent at 512, 1200 or 2400 baud, not {baud!r}")


def check_sample_rate(sample_rate: float, baud: int) -> None:
    check_baud(baud)
    if not 2 * baud <= sample_rate <= 1e7:
        raise ValueError(
            f"{baud} baud needs audio at {2 * baud} Hz to 10 MHz, not {sample_rate:g} Hz"
        )
