# SPDX-License-Identifier: GPL-3.0-or-later
"""decode a file or a pipe of soft values (positive means 1), or of bits"""

import argparse
import sys

from ..codes.code import Code
from ..decoding.algorithms import ALGORITHMS
from ..decoding.spec import decoder_from_spec
from ..support.arguments import Bits
from ..support.warning import say
from ._filter import add_stream_arguments, convert, describe_left_over, open_source
from ._streams.source import Values

EXAMPLE = "mbbp decode golay24 symbols.f32 -o message.txt"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_stream_arguments(parser)
    parser.add_argument(
        "--algorithm",
        default="auto",
        metavar="NAME",
        help=f"one of {', '.join(ALGORITHMS)}, with any options, as in nx-s:bases=3,threads=2 "
        "(default: auto)",
    )
    parser.add_argument(
        "--codewords", action="store_true", help="write each word's n bits, not its message"
    )


def run(arguments: argparse.Namespace) -> None:
    code = Code(arguments.code)
    decoder = decoder_from_spec(code, arguments.algorithm)
    totals = {"words": 0, "not valid": 0, "bits corrected": 0}

    def decode(soft: Values) -> Bits:
        result = decoder.decode(soft)
        totals["words"] += len(soft)
        totals["not valid"] += int((~result.valid).sum())
        totals["bits corrected"] += int(result.corrected.sum())
        return result.codeword if arguments.codewords else result.message

    with open_source(arguments, code.n, soft=True) as source:
        convert(iter(source), decode, arguments, code.n if arguments.codewords else code.k)
    print(", ".join(f"{name}: {count}" for name, count in totals.items()), file=sys.stderr)

    # A capture ends where it ends, so this is no failure. Nor is the filling of a last byte news.
    is_filling = source.format == "packed" and len(source.left_over) < 8
    if not is_filling and (left_over := describe_left_over(source, "value", code.n)):
        say(f"{left_over}, and not decoded")
