# SPDX-License-Identifier: GPL-3.0-or-later
"""What a cell holds: a number with any country's marks, a bit, or a word."""

import itertools
import re
from collections.abc import Sequence

LONGEST_NUMBER = 1000

_NUMBER = re.compile(r"[-+]?((\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|nan|inf|infinity)", re.IGNORECASE)
_WITH_COMMA = re.compile(r"[-+]?(\d+(,\d+)?(e[-+]?\d+)?|inf|nan)", re.IGNORECASE)
_GROUP_GAPS = re.compile("(?<=\\d)[\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}'](?=\\d{3})")
_DATE = re.compile(r"\d{1,4}([-/.:])\d\d?\1\d.*")
_NO_VALUE = re.compile(r"n/?a|n\.a\.|null|none|missing|true|false", re.IGNORECASE)


def with_point(cell: str, mark: str | None = None) -> str:
    """The cell with a decimal point and no marks of thousands. `mark` is the decimal mark."""
    if cell.isdecimal():
        return cell
    cell = _GROUP_GAPS.sub("", cell)
    for decimal, thousands in (".,", ",."):
        if (decimal == mark or decimal in cell) and re.fullmatch(
            rf"[-+]?[1-9]\d{{0,2}}([{thousands}]\d{{3}})+([{decimal}]\d*)?", cell
        ):
            return cell.replace(thousands, "").replace(",", ".")
    return cell.replace(",", ".")


def number(cell: str) -> float | None:
    cell = with_point(cell) if len(cell) <= LONGEST_NUMBER else ""
    return float(cell) if _NUMBER.fullmatch(cell) else None


def whole(cell: str) -> int | None:
    """The number may be written as a float, such as 2.4e+01 or 24.0."""
    value = number(cell)
    return int(value) if value is not None and value.is_integer() else None


def bit(cell: str) -> int | None:
    value = {"false": 0, "true": 1}.get(cell.lower(), whole(cell))
    return value if value in (0, 1) else None


def is_word(cell: str) -> bool:
    """Whether it is a name or a date, and stands for no number, not even for a missing one."""
    if _NO_VALUE.fullmatch(cell) or _NUMBER.fullmatch(cell):
        return False
    return cell.lstrip("*_\\<")[:1].isalpha() or _DATE.fullmatch(cell) is not None


def has_several(cell: str) -> bool:
    is_list = re.match(r"[-+.\d][^\s,;|]*[\s,;|]+[-+.\d]", cell) is not None
    return is_list and number(cell) is None and not is_word(cell)


def has_decimal_commas(text: str) -> bool:
    """Whether each comma stands inside a number, as in 0,5 -1,25, and not between two."""
    if re.fullmatch(r"[^2-9+-]*", text) and (
        ",1" in text or not re.search(r",0+[^\d\n]+\d+,", text)
    ):
        return False  # these are bits
    return all(map(_WITH_COMMA.fullmatch, re.findall(r"""[^\s;|"']+""", text)))


def decimal_mark(cells: Sequence[str]) -> str | None:
    """1,234 could have either; 0,234 and 1,23 cannot, and many such as 234 speak for thousands."""
    numbers = [cell for cell in cells if number(cell) is not None and cell[-1] != ","]
    for mark, other in ",.", ".,":
        ending_so = (cell for cell in numbers if cell.rfind(mark) > cell.rfind(other))
        if any("." in with_point(cell, other) for cell in ending_so):
            return mark
    hundreds = [cell for cell in numbers if re.fullmatch(r"[-+]?\d{3}", cell)]
    return "." if 4 * len(set(hundreds)) > len(numbers) else None


def counts(column: Sequence[str], least: int) -> bool:
    """Whether there are at least that many, and each is the whole number after the one before."""
    first = whole(column[0]) if len(column) >= least else None
    return first is not None and all(whole(cell) == first + i for i, cell in enumerate(column))


def rises(column: Sequence[str]) -> bool:
    values = [value for cell in column if (value := number(cell)) is not None]
    return len(values) == len(column) and all(a < b for a, b in itertools.pairwise(values))
