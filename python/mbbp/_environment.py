# SPDX-License-Identifier: GPL-3.0-or-later
"""What this copy was built for. Importing it refuses a Python in which the rest cannot work."""

import importlib
import json
import os
import sys
from pathlib import Path

from . import _gnuradio

#: The folder of what was compiled. In an editable install that is not this file's.
_PACKAGE = next(
    Path(folder)
    for folder in sys.modules[__name__.rpartition(".")[0]].__path__
    if Path(folder, "build.json").is_file()
)

#: Written by CMake, from cmake/build.json.in.
_BUILD: dict[str, str] = json.loads((_PACKAGE / "build.json").read_text(encoding="utf-8"))

#: The Python that the blocks were built for. It is empty if this copy was built without them.
GNURADIOS_PYTHON = _BUILD["python"]


def _blocks_folder() -> Path:
    # Where pip installed beside GNU Radio, Companion finds a copy by itself, and would warn of two.
    shared = Path(sys.prefix, "share/gnuradio/grc/blocks")
    if (_PACKAGE.parent / "gr").is_dir() and (shared / "mbbp_decoder_fb.block.yml").is_file():
        return shared
    return Path(os.path.normpath(_PACKAGE.resolve() / _BUILD["blocks"]))


#: The folder of the definitions for Companion.
BLOCKS = _blocks_folder()


def _require_same_python() -> None:
    python = GNURADIOS_PYTHON
    cure = (
        f"use {python}, or {_gnuradio.venv_of(python)}. If GNU Radio's Python was upgraded, "
        "build gr-mbbp again"
        if python
        else "build gr-mbbp again"
    )
    version = f"{sys.version_info[0]}.{sys.version_info[1]}"
    if version != _BUILD["python_version"]:
        raise ImportError(
            f"gr-mbbp was built for Python {_BUILD['python_version']}, but {sys.executable} is "
            f"{version}; {cure}"
        )


def _require_gnuradios_numpy() -> None:
    import numpy

    if int(numpy.__version__.split(".")[0]) > int(_BUILD["numpy"].split(".")[0]):
        raise ImportError(
            f"GNU Radio and gr-mbbp were built for NumPy {_BUILD['numpy']}, and do not work with "
            f"NumPy {numpy.__version__} in {Path(numpy.__file__).parents[1]}; remove that with "
            f"`{sys.executable} -m pip uninstall numpy`. If it came with a new GNU Radio, build "
            "gr-mbbp again"
        )


def _require_matching_bindings() -> None:
    # Outside the try, since a fault of GNU Radio's own is not cured by building again.
    importlib.import_module("gnuradio.gr")
    try:
        importlib.import_module("._blocks", __package__)
    except ImportError as error:
        raise ImportError(
            f"gr-mbbp was built for GNU Radio {_BUILD['gnuradio']} with pybind11 "
            f"{_BUILD['pybind11']}, and does not load ({error}); build it again in an empty "
            "folder, with the pybind11 that `gnuradio-config-info --pybind` names"
        ) from None


#: Whether the blocks work: they were built, and this Python has GNU Radio.
HAS_BLOCKS = bool(GNURADIOS_PYTHON) and _gnuradio.is_in_this_python()

_require_same_python()
# Even without GNU Radio, since its pybind11 may be too old for a newer NumPy's arrays.
if GNURADIOS_PYTHON:
    _require_gnuradios_numpy()
if HAS_BLOCKS:
    _require_matching_bindings()
