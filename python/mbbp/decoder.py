# SPDX-License-Identifier: GPL-3.0-or-later
"""Decoders, on NumPy batches of any shape."""

from __future__ import annotations

import functools
import numbers
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from .algorithms import ALGORITHMS, RULES, SCHEDULES, Algorithm
from .arguments import Bits, bit_matrix, choice, real_array, require_words, whole_number
from .code import Code

#: Soft values for each thread in one call of the core. Ctrl-C is heard between calls,
#: and input of another dtype is converted this much at a time.
_SLICE_VALUES = 1 << 20


@dataclass(frozen=True, eq=False)
class Result:
    """What a decoder made of soft values of the shape (..., n)."""

    #: (..., k) bits. A failed frame gives its best guess.
    message: Bits
    #: (..., n) bits.
    codeword: Bits
    #: (...) Whether the word passed the code's checks.
    valid: NDArray[np.bool_]
    #: (...) The iterations of the slowest basis; for cascade, of all the bases tried.
    iterations: NDArray[np.int32]
    #: (...) The bits of the word that contradict the sign received.
    corrected: NDArray[np.int32]


class Decoder(_native.Decoder):
    """A soft-decision decoder for one code. Threads and blocks can share it.

    Args:
        algorithm: "auto", "cascade", or one of the paper's: "nx-s", "nx-fs", "x-pa",
            "x-hr", "x-ic", "bp", "stacked". Those default to the paper's settings.
        bases: how many parity-check matrices to use, or the matrices themselves.
        iterations: the most iterations on one basis.
        rule: "sum-product", which needs true LLRs, or "min-sum", which takes any gain.
        schedule: "flooding" or "layered".
        exchange_period: the iterations between the exchanges of the "x-" decoders.
        early_stop: False makes "nx-s" and "cascade" try every basis on every noisy frame.
        seed: for the paper's random choices among words.
        threads: how many cores one batch may use. Results do not depend on it.
    """

    def __init__(
        self,
        code: Code,
        algorithm: str = "auto",
        *,
        bases: int | Iterable[ArrayLike] | None = None,
        iterations: int | None = None,
        rule: str | None = None,
        schedule: str | None = None,
        exchange_period: int = 10,
        early_stop: bool = True,
        seed: int = 0,
        threads: int = 1,
    ) -> None:
        if not isinstance(code, Code):
            raise TypeError(f'a decoder needs a Code, such as mbbp.Code("golay24"), not {code!r}')
        chosen = choice("algorithm", algorithm, ALGORITHMS)
        if iterations is None:
            iterations = chosen.iterations

        settings = _native.DecoderSettings()
        settings.algorithm = chosen.native
        settings.rule = RULES[_option(algorithm, "rule", rule, chosen.rules)]
        settings.schedule = SCHEDULES[_option(algorithm, "schedule", schedule, chosen.schedules)]
        settings.iterations = whole_number("iterations", iterations, 1, _native.MAX_ITERATIONS)
        settings.exchange_period = whole_number(
            "exchange_period", exchange_period, 1, _native.MAX_ITERATIONS
        )
        settings.early_stop = early_stop
        settings.seed = whole_number("seed", seed, 0, 2**64 - 1)
        settings.threads = whole_number("threads", threads, 1, _native.MAX_THREADS)
        matrices = _matrices(code, chosen, bases)
        super().__init__(code, matrices, settings)

        self._code = code
        self._algorithm = algorithm
        self._options: dict[str, Any] = {
            "bases": matrices,
            "iterations": iterations,
            "rule": rule,
            "schedule": schedule,
            "exchange_period": exchange_period,
            "early_stop": early_stop,
            "seed": seed,
            "threads": settings.threads,
        }

    @property
    def code(self) -> Code:
        return self._code

    @property
    def algorithm(self) -> str:
        return self._algorithm

    @property
    def bases(self) -> list[Bits]:
        """The parity-check matrices in use."""
        return [basis.copy() for basis in self._options["bases"]]

    def decode(self, soft: ArrayLike) -> Result:
        """Decodes soft values of the shape (..., n).

        Positive means 1. Zero and NaN are erasures, and infinity is certainty.
        """
        n, k = self.code.n, self.code.k
        values = real_array("soft values", soft)
        require_words("soft values", values, "n", n)
        batch = values.shape[:-1]
        frames = values.reshape(-1, n)

        message = np.empty((len(frames), k), np.uint8)
        codeword = np.empty((len(frames), n), np.uint8)
        valid = np.empty(len(frames), np.bool_)
        iterations = np.empty(len(frames), np.int32)
        corrected = np.empty(len(frames), np.int32)
        step = self._options["threads"] * (_SLICE_VALUES // n)
        for first in range(0, len(frames), step):
            part = slice(first, first + step)
            with np.errstate(over="ignore", under="ignore"):
                floats = np.require(frames[part], np.float32, ["C_CONTIGUOUS", "ALIGNED"])
            self._decode_into(
                floats,
                message[part],
                codeword[part],
                valid[part],
                iterations[part],
                corrected[part],
            )
        return Result(
            message.reshape(*batch, k),
            codeword.reshape(*batch, n),
            valid.reshape(batch),
            iterations.reshape(batch),
            corrected.reshape(batch),
        )

    def __reduce__(self) -> tuple[Callable[..., Decoder], tuple[Code, str]]:
        return functools.partial(type(self), **self._options), (self.code, self.algorithm)

    def __repr__(self) -> str:
        # Short, since Companion shows it on the blocks and cuts a long one in the middle.
        return f"<{self.algorithm} {self.code.name}>"


def _option(algorithm: str, name: str, value: str | None, accepted: tuple[str, ...]) -> str:
    if value is None:
        return accepted[0]
    if value not in accepted:
        raise ValueError(f"{algorithm} takes the {name} {' or '.join(accepted)}, not {value!r}")
    return value


def _matrices(code: Code, algorithm: Algorithm, bases: Any) -> list[Bits]:
    """The bases for a count, for one matrix, for several, or by default."""
    if bases is None:
        return algorithm.bases(code, None)
    if isinstance(bases, numbers.Number | str) or not isinstance(bases, Iterable):
        count: Any = bases
        return algorithm.bases(code, whole_number("bases", count, 1, _native.MAX_BASES))
    given = list(bases)
    if given and np.ndim(given[0]) == 1:
        given = [given]
    return [bit_matrix(f"basis {i}", basis).copy() for i, basis in enumerate(given)]
