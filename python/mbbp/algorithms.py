# SPDX-License-Identifier: GPL-3.0-or-later
"""The decoding algorithms by name, and the bases and settings that each starts from."""

from collections.abc import Callable
from dataclasses import dataclass

from . import _native, catalogue
from .arguments import Bits
from .code import Code

RULES = {"sum-product": _native.Rule.sum_product, "min-sum": _native.Rule.min_sum}
SCHEDULES = {"flooding": _native.Schedule.flooding, "layered": _native.Schedule.layered}

#: The paper's l for its four codes.
_PAPER_BASES = {
    catalogue.describe(name): count
    for name, count in {"golay24": 11, "bch(31,16)": 6, "qr(47)": 23, "bch(127,64)": 10}.items()
}


def _within_limit(code: Code, count: int) -> int:
    """A default must not be refused, so the longest codes get fewer bases."""
    return min(count, _native.MAX_EDGES // code.n**2)


def _paper_bases(code: Code, count: int | None) -> list[Bits]:
    return code.bases(count or _within_limit(code, _PAPER_BASES.get(code._cyclic, 10)))


def _one_basis(code: Code, count: int | None) -> list[Bits]:
    return code.bases(count or 1)


def _cascade_bases(code: Code, count: int | None) -> list[Bits]:
    # To a layered schedule, the best family in new row orders is worth more than worse cogs.
    return code.bases(count or _within_limit(code, 64), family=1)


@dataclass(frozen=True)
class Algorithm:
    native: _native.Algorithm
    #: Makes the given number of bases or, given None, the default number.
    bases: Callable[[Code, int | None], list[Bits]] = _paper_bases
    iterations: int = 100
    #: What it accepts, with the default first.
    rules: tuple[str, ...] = tuple(RULES)
    schedules: tuple[str, ...] = tuple(SCHEDULES)


_CASCADE = Algorithm(
    _native.Algorithm.cascade,
    _cascade_bases,
    iterations=3,
    rules=("min-sum",),
    schedules=("layered",),
)

ALGORITHMS = {
    "auto": _CASCADE,
    "cascade": _CASCADE,
    "nx-s": Algorithm(_native.Algorithm.nx_s),
    "nx-fs": Algorithm(_native.Algorithm.nx_fs),
    "x-pa": Algorithm(_native.Algorithm.x_pa),
    "x-hr": Algorithm(_native.Algorithm.x_hr),
    "x-ic": Algorithm(_native.Algorithm.x_ic),
    "bp": Algorithm(_native.Algorithm.bp, _one_basis),
    "stacked": Algorithm(_native.Algorithm.stacked),
}
