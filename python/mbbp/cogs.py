# SPDX-License-Identifier: GPL-3.0-or-later
"""Cogs, the light dual words whose shifts make a basis, and their families.

A cog is kept as bytes, one bit to a byte, in the greatest of its cyclic shifts.
"""

import functools
import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from . import _native
from .arguments import Bits
from .cyclic import CyclicCode
from .distance import distance_bound
from .stopping import affordable_size

# Changing any of these four changes the bases that users get.
_SEED = 1
_MOST_ORBITS = 2048  # BCH (127,64) has some 1,600 of its least weight
_MOST_ONES = 1 << 20  # in all the matrices that are ranked for one weight
_RANKING_STEPS = 2 * 10**10  # reaches size 9 for QR (47,24), which tells its best class


@dataclass(frozen=True)
class Family:
    """Cogs of one weight whose bases have the same counts of small stopping sets."""

    weight: int
    stopping_sets: dict[int, int]
    cogs: tuple[bytes, ...]


def as_word(cog: bytes) -> Bits:
    return np.frombuffer(cog, dtype=np.uint8)


def families_by_weight(code: CyclicCode) -> Iterator[list[Family]]:
    """For each weight that has cogs, lightest first: its families, best first."""
    return filter(None, (_families(code, weight) for weight in _light_words(code)))


@functools.lru_cache(maxsize=32)
def _light_words(code: CyclicCode) -> dict[int, list[Bits]]:
    """Words of the dual code, one for each orbit found, by rising weight."""
    dual = code.circulant(code.check_word(), code.n - code.k)
    found = _native.light_words(dual, code.cycle, _MOST_ORBITS, _SEED)
    # Every light word may fall short in rank. The check word never does.
    words = sorted([*found, code.check_word()], key=np.count_nonzero)
    return {weight: list(group) for weight, group in itertools.groupby(words, np.count_nonzero)}


@functools.lru_cache(maxsize=256)
def _families(code: CyclicCode, weight: int) -> list[Family]:
    most_classes = max(1, _MOST_ONES // (code.n * weight))
    classes = list(itertools.islice(_classes(code, _light_words(code)[weight]), most_classes))
    if not classes:
        return []
    steps = _RANKING_STEPS // len(classes)
    size = min(affordable_size(code.n, weight, steps), distance_bound(code))

    by_counts: dict[tuple[int, ...], list[bytes]] = defaultdict(list)
    for cogs in sorted(classes, key=lambda cogs: -_four_cycles(code, cogs[0])):
        counts = _native.count_stopping_sets(code.circulant(as_word(cogs[0]), code.n), size)
        by_counts[tuple(counts[1:])] += cogs
    return [
        Family(weight, dict(enumerate(counts, start=1)), tuple(cogs))
        for counts, cogs in sorted(by_counts.items())
    ]


def _classes(code: CyclicCode, words: list[Bits]) -> Iterator[list[bytes]]:
    """The cogs among the words, grouped with their images under i -> 2i.

    That map keeps rank and stopping sets, so one cog of a class speaks for all.
    """
    doubling = np.arange(code.n)
    if code.cycle % 2:  # or else it is no permutation
        doubling[: code.cycle] = 2 * doubling[: code.cycle] % code.cycle
    checks = code.n - code.k

    seen = set()
    for word in words:
        cogs = []
        cog = _greatest_shift(code, word)
        while cog not in seen:
            seen.add(cog)
            cogs.append(cog)
            cog = _greatest_shift(code, as_word(cog)[doubling])
        if cogs and _native.rank(code.circulant(word, checks)) == checks:
            yield cogs


def _four_cycles(code: CyclicCode, cog: bytes) -> int:
    """Through one row of the cog's basis.

    In a long code all the cogs tie in the stopping sets that can be counted, and those
    with the most cycles of length four decode best: their rows' overlaps, whose sum is
    fixed, fall on fewer other rows. See docs/decoders.md for the measurement.
    """
    basis = code.circulant(as_word(cog), code.n)
    overlaps = basis[1 : code.cycle, np.flatnonzero(basis[0])].sum(axis=1, dtype=int)
    return int((overlaps * (overlaps - 1) // 2).sum())


def _greatest_shift(code: CyclicCode, word: Bits) -> bytes:
    twice = word[: code.cycle].tobytes() * 2
    starts = [0, *np.flatnonzero(word[: code.cycle]).tolist()]
    return max(twice[i : i + code.cycle] for i in starts) + word[code.cycle :].tobytes()
