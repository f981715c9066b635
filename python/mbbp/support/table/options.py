# SPDX-License-Identifier: GPL-3.0-or-later
"""What a user says of a table that could be read in two ways."""

import re
from dataclasses import dataclass

from ..arguments import whole_number

#: This delimiter stands for any run of spaces and other separators.
SPACES = " "

TEXT_ONLY = "--delimiter, --skip-rows and --columns are for a table in text"

_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": SPACES}


@dataclass
class TableOptions:
    """What is None is left to the reader."""

    delimiter: str | None = None
    #: The lines at the top that are not read. A line with a number below them is always a row.
    skip_rows: int | None = None
    #: A list of names, of numbers from 1, and of ranges of either, such as "2-25" or "2-".
    columns: str | None = None

    def __post_init__(self) -> None:
        if self.delimiter is not None:
            self.delimiter = _DELIMITERS.get(self.delimiter, self.delimiter)
            if not re.fullmatch(r'[^\w\r\n"#.+-]', self.delimiter):
                raise ValueError(f"a delimiter is one sign, tab or space, not {self.delimiter!r}")
        if self.skip_rows is not None:
            self.skip_rows = whole_number("the rows to skip", self.skip_rows, 0, 1 << 40)
        if not isinstance(self.columns, str | None):
            raise TypeError(f'columns are a string such as "2-8", not {self.columns!r:.40}')

    def __bool__(self) -> bool:
        return self != TableOptions()

    def places(self, names: list[str], width: int) -> list[int] | None:
        """The places of the chosen columns, counted from 0, in the order that they are listed."""
        if self.columns is None:
            return None
        known = {name: place for place, name in enumerate(names) if name and not name.isdecimal()}
        known |= {str(place + 1): place for place in range(width)}
        places: list[int] = []
        for item in map(str.strip, self.columns.split(",")):
            first, dash, last = (item, "", "") if item in known else item.partition("-")
            ends = [first, (last or str(width)) if dash else first]
            if unknown := [end for end in ends if end not in known]:
                raise ValueError(f"it has no column {unknown[0]!r:.40}; they are 1 to {width}")
            start, stop = (known[end] for end in ends)
            places += range(start, stop + 1) if start <= stop else range(start, stop - 1, -1)
        return places
