# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads numbers from text, however its lines, separators and decimal marks are written."""

import itertools
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...support.table.cells import LONGEST_NUMBER, has_decimal_commas
from ...support.table.lines import COMMENT_MARK, plain
from ...support.text_file import text_decoder
from .rows import EMPTY_CELL, NO_NUMBER

#: Brackets too, so that a printed list can be read.
_GAPS = "\n \t\f\v;|[]\"'\N{NO-BREAK SPACE}"
_TO_SPACES = str.maketrans(dict.fromkeys(_GAPS[1:], " "))

#: Markdown's fence around a block of code is dropped like a comment.
_COMMENT = re.compile(rf"(?:{COMMENT_MARK}|```).*")

#: Enough to tell a spreadsheet's error from a comment.
_LONGEST_ERROR = 24

_EMPTY_ROW = re.compile("^,+$", re.MULTILINE)

#: Skipping one would shift every later word. In a lone column it is a pair of quotes.
_EMPTY_CELL = re.compile(r'[\n,;] *(?:"" *)?[,;][ "]*[-+.\dni]|\n""\n', re.IGNORECASE)


def read_numbers(
    chunks: Iterator[bytes], take_values: Callable[[Iterator[str]], Iterator[str]] = iter
) -> Iterator[NDArray[Any]]:
    """Bits if the text starts with nothing but 0 and 1, and else floats.

    `take_values` leaves a table's header and index out of the pieces of text.
    """
    are_bits: bool | None = None
    comma: str | None = None
    line = 1
    before = "\n"
    for piece in take_values(_pieces(chunks)):
        if empty := _EMPTY_CELL.search(before + piece):
            line += piece.count("\n", 0, max(empty.end() - 1 - len(before), 0))
            raise ValueError(f"line {line}: {EMPTY_CELL}")
        before = (before + piece).rstrip(" ")[-5:]
        spaced = piece.translate(_TO_SPACES)
        if "," in spaced:
            comma = comma or ("." if has_decimal_commas(spaced) else " ")
            spaced = spaced.replace(",", comma)
        if tokens := spaced.split():
            digits = "".join(tokens)
            only_bits = not digits.strip("01")
            are_bits = only_bits if are_bits is None else are_bits
            if are_bits and only_bits:
                yield np.frombuffer(digits.encode(), np.uint8) & 1
            elif not are_bits and (values := _floats(tokens)) is not None:
                yield values
            else:
                raise _complaint(spaced, line, are_bits)
        line += piece.count("\n")


def _pieces(chunks: Iterator[bytes]) -> Iterator[str]:
    """The text without its comments, cut only between numbers."""
    head = next(chunks, b"")
    decoder = text_decoder(head)
    rest = ""
    for chunk in itertools.chain([head], chunks, [b""]):
        text = rest + plain(decoder.decode(chunk, final=not chunk))
        rest = ""
        if chunk:
            comment = _COMMENT.search(text, text.rfind("\n") + 1)
            if comment and len(comment[0]) <= _LONGEST_ERROR:
                text, rest = text[: comment.start()], comment[0]
            elif comment:
                rest = "# "
            elif cut := _last_gap(text):
                text, rest = text[:cut], text[cut:]
            # A longer run without a gap is a string of bits, which may be cut anywhere.
            elif len(text) <= LONGEST_NUMBER:
                text, rest = "", text
        text = _COMMENT.sub("", text) if "#" in text or "`" in text else text
        yield _EMPTY_ROW.sub("", text) if "\n," in f"\n{text}" else text


def _last_gap(text: str) -> int:
    """Just after it, or 0. A comma may be a decimal one, so it counts only if nothing else does."""
    near = max(len(text) - LONGEST_NUMBER, 0)
    cut = max(text.rfind(gap, near) for gap in _GAPS) + 1
    return cut or (text.rfind(",", near) + 1 if near else 0)


def _floats(tokens: list[str]) -> NDArray[np.float64] | None:
    try:
        return np.array([float(token) for token in tokens])
    except ValueError:
        return None


def _complaint(spaced: str, first_line: int, are_bits: bool) -> ValueError:
    for token in re.finditer(r"\S+", spaced):
        is_number = _floats([token[0]]) is not None
        if not is_number or (are_bits and token[0].strip("01")):
            break
    line = first_line + spaced.count("\n", 0, token.start())
    cure = (
        "follows bits; write soft values with a decimal point from the start"
        if is_number
        else NO_NUMBER
    )
    return ValueError(f"line {line}: {token[0][:20]!r} {cure}")
