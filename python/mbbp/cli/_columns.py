# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints rows that are all known in columns as wide as they need."""

from collections.abc import Container, Sequence

from ..support.warning import printable


def print_columns(rows: Sequence[Sequence[object]], left: Container[int] = (0,)) -> None:
    """Cells keep to the right, but for those in the columns `left`."""
    cells = [[printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = (
            cell.ljust(width) if j in left else cell.rjust(width)
            for j, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        print("  ".join(padded).rstrip())
