# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes and their encoders."""

from __future__ import annotations

from numpy.typing import ArrayLike

from . import _native, catalogue
from .arguments import Bits, bit_array, require_words, whole_number
from .bases import best_bases, family_bases
from .distance import distance_bound


class Code(_native.Code):
    """A binary linear block code, given by its name.

    The names are "golay23", "golay24", "bch(n,k)", "hamming(n)", "qr(p)",
    "cyclic(n,generator)" and "extended(name)". A codeword is its message, highest power
    first, then the check bits, then an extension's parity bit.
    """

    def __init__(self, name: str) -> None:
        self._name = catalogue.normalise(name)
        self._cyclic = catalogue.describe(self._name)
        super().__init__(self._cyclic.generator_matrix(), distance_bound(self._cyclic))

    @property
    def name(self) -> str:
        return self._name

    @property
    def rate(self) -> float:
        return self.k / self.n

    def extended(self) -> Code:
        """This code with one more bit, which makes each word's parity even."""
        return Code(f"extended({self.name})")

    def encode(self, bits: ArrayLike) -> Bits:
        """Turns messages of the shape (..., k) into codewords of the shape (..., n)."""
        messages = bit_array("messages", bits)
        require_words("messages", messages, "k", self.k)
        return self._encode(messages.reshape(-1, self.k)).reshape(*messages.shape[:-1], self.n)

    def bases(
        self, count: int, *, family: int | None = None, rows: int | None = None
    ) -> list[Bits]:
        """The `count` best parity-check matrices for BP, the same on every machine.

        Args:
            family: draw on one family of cogs only, given by its rank: 1 is the best.
            rows: the rows of each matrix, from n - k to n. The default, n, decodes best.
        """
        count = whole_number("the number of bases", count, 1, _native.MAX_BASES)
        rows = self.n if rows is None else whole_number("rows", rows, self.n - self.k, self.n)
        if family is None:
            return best_bases(self._cyclic, count, rows)
        return family_bases(self._cyclic, count, rows, family)

    def __eq__(self, other: object) -> bool:
        """Codes are equal if they encode alike, whatever their names."""
        return isinstance(other, Code) and self._cyclic == other._cyclic

    def __hash__(self) -> int:
        return hash(self._cyclic)

    def __reduce__(self) -> tuple[type[Code], tuple[str]]:
        return type(self), (self.name,)

    def __repr__(self) -> str:
        return f"Code({self.name!r})"
