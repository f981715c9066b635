# SPDX-License-Identifier: GPL-3.0-or-later
"""draw result files, with intervals and bounds"""

import argparse
from pathlib import Path

from ..simulation.bound_curves import BOUNDS
from ..simulation.plotting import METRICS, plot
from ..simulation.reading import load_points
from ..support.warning import printable
from ._options import add_table_arguments, table_options

EXAMPLE = "mbbp plot golay.csv --metric ber --bounds union uncoded -o golay.pdf"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="from mbbp simulate")
    parser.add_argument(
        "-o",
        "--output",
        metavar="IMAGE",
        help="a .png, .svg or .pdf file (default: the first file's name, with .png)",
    )
    parser.add_argument("--metric", choices=METRICS, default="fer", help="(default: fer)")
    parser.add_argument(
        "--bounds",
        nargs="+",
        choices=[*BOUNDS, "none"],
        metavar="BOUND",
        help=f"from {', '.join(BOUNDS)}, or none (default: all that apply but normal)",
    )
    parser.add_argument("--title", help="(default: the code and the channel)")
    add_table_arguments(parser, "a file")


def run(arguments: argparse.Namespace) -> None:
    options = table_options(arguments)
    points = [point for file in arguments.files for point in load_points(file, **options)]
    output = arguments.output or Path(arguments.files[0]).with_suffix(".png")
    bounds = arguments.bounds and [name for name in arguments.bounds if name != "none"]
    plot(points, output, metric=arguments.metric, bounds=bounds, title=arguments.title)
    if arguments.output is None:
        print(printable(str(output)))
