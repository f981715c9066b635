# SPDX-License-Identifier: GPL-3.0-or-later
"""measure error rates, on all cores or on a Dask cluster"""

import argparse
import contextlib
import decimal
import importlib
import logging
import re
import sys
import warnings
from decimal import Decimal

from ..codes.code import Code
from ..decoding.algorithms import ALGORITHMS
from ..radio.constellations import MODULATIONS
from ..simulation.channels import CHANNELS, MAX_LEVELS
from ..simulation.contenders import UNCODED
from ..simulation.plotting import plot, require_image_path
from ..simulation.run import DEFAULT_ERRORS, DEFAULT_FRAMES, simulate
from ..simulation.writing import as_csv
from ..support.warning import say
from ._options import add_table_arguments, table_options
from ._table import Table

EXAMPLE = (
    "mbbp simulate golay24 --algorithm bp nx-s ml --ebn0 1:5:0.5 --errors 200 "
    "-o golay.csv --plot golay.png"
)

_DEFAULT_EBN0 = "0:4:1"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    def add_list(flag: str, metavar: str, text: str) -> None:
        parser.add_argument(flag, nargs="+", action="extend", metavar=metavar, help=text)

    parser.add_argument("code", help="a name from `mbbp codes`, or a matrix file")
    add_list(
        "--algorithm",
        "NAME",
        f"from {', '.join(ALGORITHMS)} and {UNCODED}, each with any options, as in "
        "nx-s:bases=3,iterations=20 (default: auto)",
    )
    parser.add_argument("--channel", choices=CHANNELS, default="awgn", help="(default: awgn)")
    parser.add_argument("--modulation", choices=MODULATIONS, default="bpsk", help="(default: bpsk)")
    add_list("--ebn0", "DB", f"values or FIRST:LAST:STEP ranges (default: {_DEFAULT_EBN0})")
    add_list("--probability", "P", "in its place, of a flip on bsc or an erasure on bec")
    parser.add_argument(
        "--count",
        choices=("message", "codeword"),
        default="message",
        help="the bits in which errors count (default: message)",
    )
    parser.add_argument("--seed", type=int, default=0, help="(default: 0)")

    fading = parser.add_argument_group("on rayleigh and rician, where each symbol fades on its own")
    fading.add_argument(
        "--k-factor",
        type=float,
        metavar="K",
        help="the steady path's power over the others' (default: 4)",
    )
    fading.add_argument("--fade-symbols", type=_whole, metavar="N", help="hold each gain so long")
    fading.add_argument(
        "--doppler", type=float, metavar="SHIFT", help="the highest shift over the symbol rate"
    )

    limits = parser.add_argument_group("a point ends at the first of these limits; 0 lifts one")
    for flag, default in (("--errors", DEFAULT_ERRORS), ("--frames", DEFAULT_FRAMES)):
        limits.add_argument(
            flag, type=_whole, default=default, metavar="N", help=f"(default: {default:.3g})"
        )
    limits.add_argument("--seconds", type=float, metavar="S", help="of all workers, added up")

    running = parser.add_argument_group("running and saving")
    running.add_argument("--workers", type=int, metavar="N", help="cores to use (default: all)")
    running.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    running.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="a .csv or .json file, from which the same command goes on; - prints CSV",
    )
    running.add_argument("--plot", metavar="FILE", help="draw the FER as .png, .svg or .pdf")
    add_table_arguments(parser, "the matrix file")


def run(arguments: argparse.Namespace) -> None:
    if arguments.plot is not None:
        require_image_path(arguments.plot)
    ebn0, probability = arguments.ebn0, arguments.probability
    if not ebn0 and not probability:
        if not CHANNELS[arguments.channel].takes_ebn0:
            raise ValueError(f"{arguments.channel} needs levels, as in --probability 0.1:0.4:0.05")
        ebn0 = [_DEFAULT_EBN0]
    prints_csv = arguments.output == "-"
    code = Code(arguments.code, **table_options(arguments))
    logging.basicConfig(format="mbbp: %(message)s")
    logging.getLogger("gnuradio.mbbp").setLevel(logging.INFO)
    for origin in code._origins():
        say(f"{code.name} is a ({code.n},{code.k}) code: {origin}")
    if arguments.scheduler is not None:
        _silence_dask()

    with contextlib.closing(Table(sys.stderr if prints_csv else sys.stdout)) as table:
        points = simulate(
            code,
            [spec for listed in arguments.algorithm or ["auto"] for spec in _specs(listed)],
            ebn0 and _levels(ebn0),
            channel=arguments.channel,
            modulation=arguments.modulation,
            k_factor=arguments.k_factor,
            fade_symbols=arguments.fade_symbols,
            doppler=arguments.doppler,
            probability=probability and _levels(probability),
            errors=arguments.errors or None,
            frames=arguments.frames or None,
            seconds=arguments.seconds or None,
            count=arguments.count,
            seed=arguments.seed,
            workers=arguments.workers,
            scheduler=arguments.scheduler,
            output=None if prints_csv else arguments.output,
            progress=table.update,
        )
    if prints_csv:
        sys.stdout.write(as_csv(points))
    if arguments.plot is not None:
        plot(points, arguments.plot, code=code)


def _silence_dask() -> None:
    """It logs tracebacks for the faults that we report in one line."""
    with contextlib.suppress(ImportError):
        importlib.import_module("distributed")  # which sets its loggers' levels
    for name in list(logging.root.manager.loggerDict):
        if name.startswith(("asyncio", "distributed", "tornado")):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    warnings.filterwarnings("ignore", module="distributed")


def _specs(listed: str) -> list[str]:
    """Splits "bp,nx-s:bases=3,iterations=5,ml" at the commas that start no option."""
    return [spec for spec in re.split(r",(?![^,:]*=)", listed) if spec.strip()]


def _whole(text: str) -> int:
    with contextlib.suppress(decimal.InvalidOperation):
        number = Decimal(text)
        if 0 <= number < 2**64 and number == int(number):
            return int(number)
    raise argparse.ArgumentTypeError(f"{text!r} is no whole number, such as 200 or 1e6")


def _levels(texts: list[str]) -> list[float]:
    levels = []
    for text in texts:
        # In a range a comma can only be a decimal one, and 1:5:0,5 is no list.
        if ":" in text and re.search(r"\d,\d+(:|$)", text) and "." not in text:
            raise ValueError(f"{text!r} can be read two ways; write 0.5, and spaces in a list")
        for item in filter(None, re.split(r"[,\s]+", text)):
            levels += _range(item)
    return levels


def _range(text: str) -> list[float]:
    """In decimals, so that 0:1:0.1 ends on 1."""
    try:
        numbers = [Decimal(part) for part in text.split(":")]
        if len(numbers) == 1:
            return [float(numbers[0])]
        first, last, step = numbers if len(numbers) != 2 else (*numbers, Decimal(1))
        count = int(abs(last - first) // abs(step)) + 1
    except (ArithmeticError, ValueError):
        raise ValueError(f"{text!r} is neither a number nor a range such as 1:5:0.5") from None
    if count > MAX_LEVELS:
        raise ValueError(f"{text} has {count} levels; take larger steps, for {MAX_LEVELS} at most")
    if count == 1 and first != last:
        raise ValueError(f"the step of {text} is longer than the range; write FIRST:LAST:STEP")
    return [float(first + i * step.copy_sign(last - first)) for i in range(count)]
