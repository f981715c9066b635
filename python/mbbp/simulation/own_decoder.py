# SPDX-License-Identifier: GPL-3.0-or-later
"""A user's decoder in Python: what the simulator makes of its output, and records of it."""

import functools
import inspect
import numbers
import types
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..codes.code import Code
from ..decoding.result import Result
from ..support.arguments import Bits, bit_array

#: From LLRs of the shape (frames, n) to messages of the shape (frames, k).
DecodingFunction = Callable[[NDArray[np.float32]], ArrayLike | Result]


@dataclass(frozen=True)
class OwnDecoder:
    """Gives each frame's codeword, validity and iterations, as the core counts them."""

    label: str
    function: DecodingFunction
    code: Code
    count: str

    def __call__(self, llrs: NDArray[np.float32]) -> tuple[Bits, ArrayLike, ArrayLike]:
        frames = len(llrs)
        result = self.function(llrs)
        if not isinstance(result, Result):
            return self._encoded(result, frames), np.ones(frames), np.zeros(frames)
        if self.count == "codeword":
            words = self._checked("codewords", result.codeword, (frames, self.code.n))
        else:
            words = self._encoded(result.message, frames)
        return words, result.valid, result.iterations

    def _encoded(self, messages: ArrayLike, frames: int) -> Bits:
        return self.code.encode(self._checked("messages", messages, (frames, self.code.k)))

    def _checked(self, kind: str, values: ArrayLike, shape: tuple[int, int]) -> Bits:
        bits = bit_array(f"the {kind} that {self.label} returns", values)
        if bits.shape != shape:
            raise ValueError(
                f"{self.label} must return {kind} of the shape {shape}, a row for each frame, "
                f"not {bits.shape}"
            )
        return bits


def function_name(function: Any) -> str:
    named = function.func if isinstance(function, functools.partial) else function
    return str(getattr(named, "__name__", type(named).__name__)).strip("<>")


def function_summary(thing: Any, depth: int = 8) -> object:
    """What tells a function from its edited self: its code, and the numbers and names bound to it.

    Global variables and functions are not seen. The depth ends a search that goes round in circles.
    """
    if isinstance(thing, str | bytes | numbers.Number):
        return str(thing)
    parts = _parts_of(thing) if depth else []
    return [type(thing).__name__, *(function_summary(part, depth - 1) for part in parts)]


def _parts_of(thing: Any) -> Iterable[Any]:
    if isinstance(thing, tuple):
        return thing
    if isinstance(thing, functools.partial):
        return thing.func, *thing.args, *thing.keywords.items()
    if isinstance(thing, types.MethodType):
        return thing.__func__, *getattr(thing.__self__, "__dict__", {}).items()
    if isinstance(thing, types.FunctionType):
        bound = [*(thing.__kwdefaults__ or {}).items(), *(thing.__closure__ or ())]
        return thing.__code__, thing.__defaults__, *bound
    if isinstance(thing, types.CellType):
        return [thing.cell_contents]
    if isinstance(thing, types.CodeType):
        return thing.co_code, thing.co_names, *thing.co_consts
    return [thing.__call__] if callable(thing) and inspect.ismethod(thing.__call__) else []
