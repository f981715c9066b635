# SPDX-License-Identifier: GPL-3.0-or-later
"""The decoders that a simulation compares, and what a result file records of each."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from .. import _simulation
from ..codes.code import Code
from ..decoding.algorithms import ALGORITHMS, default_iterations
from ..decoding.decoder import Decoder
from ..decoding.spec import decoder_from_spec, option_defaults, tidy_spec, write_spec
from ..support.warning import printable
from .own_decoder import DecodingFunction, OwnDecoder, function_name, function_summary

#: Taken as an algorithm: the k message bits are sent bare and decided by their signs.
UNCODED = "uncoded"

Algorithm = str | Decoder | DecodingFunction
Algorithms = Algorithm | Iterable[Algorithm] | Mapping[str, Algorithm]


@dataclass(frozen=True)
class Contender:
    """It pickles, which the experiment made from it does not."""

    label: str
    code: Code
    count: str
    decoder: Decoder | None = None
    #: The user's, which runs in place of any decoder.
    function: DecodingFunction | None = None

    @property
    def is_coded(self) -> bool:
        return self.decoder is not None or self.function is not None

    @property
    def rate(self) -> float:
        return self.code.rate if self.is_coded else 1

    @property
    def counted_bits(self) -> int:
        return self.code.n if self.is_coded and self.count == "codeword" else self.code.k

    def experiment(self) -> _simulation.Experiment:
        counted = _simulation.Counted.__members__[self.count]
        if self.function is not None:
            decode = OwnDecoder(self.label, self.function, self.code, self.count)
            return _simulation.Experiment(self.code, decode, counted)
        if self.decoder is None:
            return _simulation.Experiment(self.code.k)
        return _simulation.Experiment(self.decoder, counted)

    def options(self) -> str:
        if self.decoder is None:
            return UNCODED if self.function is None else f"function {function_name(self.function)}"
        options: dict[str, object] = {}
        if bases := len(self.decoder.bases):
            usual = ALGORITHMS[self.decoder.algorithm]
            options = {
                "bases": bases,
                "iterations": default_iterations(self.decoder.algorithm, self.code),
            }
            options |= {"rule": usual.rules[0], "schedule": usual.schedules[0]}
        for name, default in option_defaults().items():
            # Results do not depend on the threads.
            if (
                name not in ("bases", "threads")
                and self.decoder._options.get(name, default) != default
            ):
                options[name] = self.decoder._options[name]
        spec = tidy_spec(write_spec(self.decoder.algorithm, options))
        return spec if self.function is None else f"{type(self.decoder).__name__} over {spec}"

    def fingerprint(self) -> str:
        bases = self.decoder.bases if self.decoder else []
        digest = hashlib.blake2b(digest_size=8)
        generators = [part.generator_matrix for part in self.code.components or [self.code]]
        for matrix in [*generators, self.code.mask, *bases]:
            digest.update(repr(matrix.shape).encode() + np.packbits(matrix).tobytes())
        if self.function is not None:
            digest.update(ascii(function_summary(self.function)).encode())
        return digest.hexdigest()


def make_contenders(code: Code, algorithms: Algorithms, count: str) -> list[Contender]:
    if isinstance(algorithms, str | Decoder) or callable(algorithms):
        algorithms = [algorithms]
    if isinstance(algorithms, Mapping):
        labels, given = list(algorithms), list(algorithms.values())
    else:
        given = list(algorithms)
        labels = [_label(each) for each in given]
    return [
        _contender(Contender(label, code, count), each)
        for label, each in zip(checked_labels(labels), given, strict=True)
    ]


def checked_labels(given: Iterable[object]) -> list[str]:
    labels = [printable(" ".join(str(label).split())) for label in given]
    if not labels or not all(labels):
        raise ValueError('name at least one algorithm, such as "auto", and leave no name empty')
    for label in labels:
        if labels.count(label) > 1:
            raise ValueError(f"{label} is given twice; drop one, or give each a label of its own")
    return labels


def _label(given: Algorithm) -> str:
    if isinstance(given, Decoder):
        return type(given).__name__ if given._has_own_decode else given.algorithm
    return function_name(given) if callable(given) else tidy_spec(str(given))


def _contender(uncoded: Contender, given: Algorithm) -> Contender:
    code = uncoded.code
    if isinstance(given, str):
        is_uncoded = tidy_spec(given) == UNCODED
        return uncoded if is_uncoded else replace(uncoded, decoder=decoder_from_spec(code, given))
    if isinstance(given, Decoder):
        if given.code != code:
            raise ValueError(
                f"{given!r} is no decoder of {code.name}; simulate each code on its own"
            )
        function = given.decode if given._has_own_decode else None
        return replace(uncoded, decoder=given, function=function)
    if not callable(given):
        raise TypeError(
            f'an algorithm is a name, such as "nx-s", a Decoder or a function, not {given!r}'
        )
    return replace(uncoded, function=given)
