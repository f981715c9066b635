# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses the parity-check matrices that a decoder works on."""

import itertools
from collections.abc import Iterable, Iterator

import numpy as np

from ._native import MAX_EDGES
from .arguments import Bits, whole_number
from .cogs import Family, as_word, families_by_weight
from .cyclic import CyclicCode


def best_bases(code: CyclicCode, count: int, rows: int) -> list[Bits]:
    """The lightest cogs' bases by family, then their permutations, then heavier cogs'."""
    tiers = families_by_weight(code)
    lightest = next(tiers)
    candidates = itertools.chain(
        _circulants(code, lightest, rows),
        _projective_images(code, lightest[0], rows),
        _circulants(code, itertools.chain.from_iterable(tiers), rows),
    )
    return _take(count, candidates)


def family_bases(code: CyclicCode, count: int, rows: int, rank: int) -> list[Bits]:
    """Bases with the stopping sets of one family of the lightest cogs; 1 is the best."""
    families = next(families_by_weight(code))
    family = families[whole_number("family, a rank,", rank, 1, len(families)) - 1]
    return _take(
        count,
        itertools.chain(_circulants(code, [family], rows), _projective_images(code, family, rows)),
    )


def _circulants(code: CyclicCode, families: Iterable[Family], rows: int) -> Iterator[Bits]:
    return (code.circulant(as_word(cog), rows) for family in families for cog in family.cogs)


def _projective_images(code: CyclicCode, family: Family, rows: int) -> Iterator[Bits]:
    """A family's bases with their columns permuted by PSL(2,p), for extended QR codes.

    Each map moves the parity bit, which a basis treats unlike the others, to a new place.
    """
    p = code.cycle
    if not code.extended or any(p % factor == 0 for factor in range(2, p)):
        return
    inversion = np.array([p, *(-pow(y, -1, p) % p for y in range(1, p)), 0])  # y -> -1/y
    checks = code.circulant(code.check_word(), code.n - code.k)
    # Sums that overflow a byte keep their parity.
    if (checks[:, inversion] @ code.generator_matrix().T % 2).any():
        return
    for lap, shift in itertools.product(range(len(family.cogs)), range(p)):
        cog = family.cogs[(lap + shift) % len(family.cogs)]
        columns = np.append(np.roll(inversion[:p], shift), inversion[p])
        yield code.circulant(as_word(cog), rows)[:, columns]


def _take(count: int, candidates: Iterable[Bits]) -> list[Bits]:
    """If they run out, they come again with shuffled rows: new to a layered schedule."""
    random = np.random.RandomState(0)  # NumPy keeps this generator's stream fixed
    first_round, later_rounds = itertools.tee(candidates)
    shuffled = (random.permutation(basis) for basis in itertools.cycle(later_rounds))

    bases: list[Bits] = []
    ones = 0
    for basis in itertools.islice(itertools.chain(first_round, shuffled), count):
        ones += np.count_nonzero(basis)
        if ones > MAX_EDGES:
            raise ValueError(
                f"{count} bases of this code would hold over {MAX_EDGES} ones; "
                f"{len(bases)} would work"
            )
        bases.append(basis)
    return bases
