# SPDX-License-Identifier: GPL-3.0-or-later
"""The lines of a text with their numbers for errors, and the titles above its first numbers."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .cells import is_word, number

#: A spreadsheet's #DIV/0!, #WERT! or ##### stands for a value, and must not pass for a comment.
COMMENT_MARK = r"(?<!#)#(?!DIV/0|N/A|NAME|NUM|REF|VALUE|NV\b|[A-Z]{3,9}!|#{3,20}[,;\t])"

MOST_TITLES = 100

_ASCII = {0xFF01 + i: chr(0x21 + i) for i in range(94)}  # from the full-width forms
_ASCII |= {0x2212: "-", 0x2013: "-", 0x3000: " ", 0xFEFF: "", 0x1A: " "}  # 1A ends a DOS file
_FENCE = re.compile(r"^[ \t]*```[\w-]{0,20}[ \t]*$", re.MULTILINE)
_ITEM = re.compile(r"""[^\s,;|"'\[\](){}]+""")
_FILLED = re.compile(r'[^\s,;|"]')


class Line(NamedTuple):
    number: int
    text: str

    def error(self, reason: str) -> ValueError:
        return ValueError(f"line {self.number}: {reason}")

    def items(self) -> list[str]:
        """The numbers and words between its separators. Of a huge line, only the first."""
        return _ITEM.findall(self.text, 0, 1 << 18)

    def is_title(self, delimiter: str | None = None) -> bool:
        """Whether it holds words or a rule, and no row of values. A header of names is one too."""
        if delimiter:
            return Line(self.number, self.text.replace(delimiter, "\t")).is_title()
        if re.match(r'[\s"]*[-+]?[\d.]*\d"?([,;\t]|\s+[-+.\d]|$)', self.text):
            return False  # its first cell is a number
        found = self.items()
        if not (words := sum(map(is_word, found))):
            return not re.search(r"[^\W_]|[?\[{]", self.text) and self.text.strip() != "-"
        if re.search(r"[=(] ?[\[{]|^\s*[\[{]+\s*[-+\d]|^\s*[-+]?\d+\.\d+\s", self.text):
            return False  # the start of a list, or a value with a remark after it
        if len(found) == 1 and 2 * sum(map(found[0].count, "01")) > len(found[0]):
            return False  # a string of bits with a slip in it
        return sum(number(item) is not None for item in found) <= max(words, 3)


def plain(text: str) -> str:
    """The text with the ASCII forms of digits and signs, and with no marks of an encoding."""
    return text if text.isascii() and "\x1a" not in text else text.translate(_ASCII)


def without_fences(text: str) -> str:
    """The fences of a Markdown block of code come along with a copy. Their lines are left blank."""
    return _FENCE.sub("", text) if "```" in text else text


def without_first_lines(pieces: Iterable[str], count: int) -> Iterator[str]:
    """The pieces of a text, with that many lines left blank."""
    for piece in pieces:
        *dropped, rest = piece.split("\n", count)
        count -= len(dropped)
        yield "\n" * len(dropped) + ("" if count else rest)


def numbered_lines(text: str, first: int = 1) -> Iterator[Line]:
    """The lines that hold more than separators."""
    count, start = first, 0
    while filled := _FILLED.search(text, start):
        count += text.count("\n", start, filled.start())
        begin = text.rfind("\n", 0, filled.start()) + 1
        start = text.find("\n", begin)
        start = len(text) if start < 0 else start
        yield Line(count, text[begin:start])


def split_titles(
    lines: Iterator[Line], delimiter: str | None = None
) -> tuple[list[Line], Iterator[Line]]:
    """The titles above the first numbers, and the other lines."""
    titles: list[Line] = []
    for line in lines:
        if len(titles) == MOST_TITLES or not line.is_title(delimiter):
            return titles, itertools.chain([line], lines)
        titles.append(line)
    return titles, lines
