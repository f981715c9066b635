# SPDX-License-Identifier: GPL-3.0-or-later
"""open GNU Radio Companion with the MBBP blocks"""

import argparse
import os
import shutil
import sys
from pathlib import Path

from .._environment import BLOCKS
from .._no_blocks import require_gnuradio

EXAMPLE = "mbbp companion examples/bpsk_error_rate.grc"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("flowgraphs", nargs="*", metavar="FILE.grc")
    parser.add_argument(
        "--blocks-path",
        action="store_true",
        help="only print the blocks' folder, which grcc needs in GRC_BLOCKS_PATH",
    )


def _find_companion() -> str:
    from gnuradio import gr  # type: ignore[attr-defined]

    found = shutil.which("gnuradio-companion")
    if found is None:
        raise OSError("gnuradio-companion is not on PATH; install the gnuradio package")
    # PATH may lead to another GNU Radio than ours, as when a conda environment is not active.
    ours = Path(gr.prefix(), "bin", "gnuradio-companion")
    is_of_a_gnuradio = Path(found).with_name("gnuradio-config-info").exists()
    return str(ours) if is_of_a_gnuradio and ours.exists() else found


def run(arguments: argparse.Namespace) -> None:
    require_gnuradio("Companion")
    if arguments.blocks_path:
        print(BLOCKS)
        return
    program = _find_companion()
    # Companion looks for blocks in no venv, and must run on a Python that has this module.
    folders = [str(BLOCKS), os.environ.get("GRC_BLOCKS_PATH")]
    environment = {**os.environ, "GRC_BLOCKS_PATH": os.pathsep.join(filter(None, folders))}
    os.execve(sys.executable, [sys.executable, program, *arguments.flowgraphs], environment)
