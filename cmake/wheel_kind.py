# SPDX-License-Identifier: GPL-3.0-or-later
"""Chooses whether pip builds the blocks, and tells scikit-build-core what that kind requires.

CMake runs this file, which prints the choice, so that the two cannot disagree.
"""

import contextlib
import os
import runpy
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

_FINDER = str(Path(__file__).parents[1] / "python" / "mbbp" / "_gnuradio.py")
_GNURADIO = runpy.run_path(_FINDER)

#: The Python behind the venv. Python 3.10 names the venv's link to it.
_BASE = os.path.realpath(getattr(sys, "_base_executable", sys.executable))


def _ask(python: str, *arguments: str) -> str:
    """Isolated, so that the answer is the interpreter's own and not that of pip's build."""
    asked = subprocess.run([python, "-I", *arguments], capture_output=True, text=True)
    return asked.stdout.strip()


def _has_gnuradio() -> bool:
    if _GNURADIO["is_in_this_python"]() or _ask(sys.executable, _FINDER) == "True":
        return True
    # A GNU Radio in a prefix of its own is found through PYTHONPATH, which pip hides from a build.
    its_python = _GNURADIO["python_on_path"]()
    is_ours = its_python and os.path.realpath(its_python) == _BASE
    return bool(is_ours) and _ask(_BASE, _FINDER) != "True"


def _has_blocks() -> bool:
    asked = os.environ.get("MBBP_BLOCKS", "")
    if asked not in ("", "ON", "OFF"):
        sys.exit(f"MBBP_BLOCKS must be ON or OFF, not {asked!r}")
    return asked == "ON" if asked else _has_gnuradio()


def _say_that_blocks_are_left_out() -> None:
    notice = f"gr-mbbp is built WITHOUT its blocks, since {sys.executable} has no GNU Radio."
    if python := _GNURADIO["python_on_path"]():
        notice += (
            f" For the blocks, install it in {_GNURADIO['venv_of'](python)}. "
            "If this is such a venv, set MBBP_BLOCKS=ON."
        )
        # This user may well expect them, and pip shows a build's output only with --verbose.
        with contextlib.suppress(OSError), Path("/dev/tty").open("w") as terminal:
            print(f"\n{notice}", file=terminal)
    print(notice, file=sys.stderr)


def get_requires_for_dynamic_metadata(settings: Mapping[str, Any]) -> list[str]:
    """Blocks need the pybind11 that GNU Radio was built with, which is not pip's."""
    return [] if _has_blocks() else ["pybind11>=2.12"]


def dynamic_metadata(settings: Mapping[str, Any], project: Mapping[str, Any]) -> dict[str, Any]:
    """Makes a wheel with blocks require the very NumPy that GNU Radio has.

    Given any less, pip puts a newer NumPy in front of it as soon as the newest SciPy asks for one.
    """
    # The venv's own NumPy may be a wrong one already.
    version = _has_blocks() and _ask(_BASE, "-c", "import numpy; print(numpy.__version__)")
    # A Python without NumPy is not GNU Radio's, and CMake explains that.
    return {"dependencies": [f"numpy=={version}"] if version else []}


def dynamic_wheel(settings: Mapping[str, Any]) -> dict[str, bool]:
    """The pin belongs to the machine that builds, so a source archive must not fix it."""
    return {"dependencies": True}


if __name__ == "__main__":
    has_blocks = _has_blocks()
    if not has_blocks and not os.environ.get("MBBP_BLOCKS"):
        _say_that_blocks_are_left_out()
    print("ON" if has_blocks else "OFF")
