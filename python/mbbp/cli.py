# SPDX-License-Identifier: GPL-3.0-or-later
"""The mbbp command."""

import argparse
import os
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from ._native import VERSION


def _companion(arguments: argparse.Namespace) -> NoReturn:
    program = shutil.which("gnuradio-companion")
    if program is None:
        raise OSError("gnuradio-companion is not on PATH; install the gnuradio package")
    # Companion looks for blocks in no venv, and must run on a Python that has this module.
    folders = [str(Path(__file__).parent / "grc"), os.environ.get("GRC_BLOCKS_PATH")]
    environment = {**os.environ, "GRC_BLOCKS_PATH": os.pathsep.join(filter(None, folders))}
    os.execve(sys.executable, [sys.executable, program, *arguments.flowgraphs], environment)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        prog="mbbp", description="Soft-decision decoding of short block codes."
    )
    parser.add_argument("--version", action="version", version=f"gr-mbbp {VERSION}")
    commands = parser.add_subparsers(required=True, metavar="command")

    summary = "open GNU Radio Companion with the MBBP blocks"
    companion = commands.add_parser(
        "companion",
        help=summary,
        description=summary,
        epilog="example: mbbp companion examples/bpsk_error_rate.grc",
    )
    companion.add_argument("flowgraphs", nargs="*", metavar="FILE.grc")
    companion.set_defaults(run=_companion)

    arguments = parser.parse_args(argv)
    try:
        arguments.run(arguments)
    except OSError as error:
        sys.exit(f"mbbp: {error}")
