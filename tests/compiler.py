# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio's compiler of flowgraphs, with the installed blocks."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from gnuradio import gr, mbbp

INSTALLED_BLOCKS = Path(mbbp.__file__).parent / "grc"

# For its cache of block definitions, which saves seconds a call.
HOME = tempfile.TemporaryDirectory(prefix="mbbp-home-")


def run_grcc(path, folder):
    return subprocess.run(
        [sys.executable, Path(gr.prefix(), "bin", "grcc"), "--output", folder, path],
        env={**os.environ, "HOME": HOME.name, "GRC_BLOCKS_PATH": str(INSTALLED_BLOCKS)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def compile_flowgraph(path, folder):
    """The program's path. The flowgraph's id must be its file's name."""
    compiled = run_grcc(path, folder)
    assert compiled.returncode == 0, compiled.stdout
    return folder / f"{path.stem}.py"
