# SPDX-License-Identifier: GPL-3.0-or-later
"""Looks for GNU Radio without loading it. The build runs this file too, so it stands alone."""

import importlib.util
import re
import shutil
from pathlib import Path


def is_in_this_python() -> bool:
    """The package `gnuradio` proves nothing, since it may hold gr-mbbp alone."""
    return all(importlib.util.find_spec(name) for name in ("gnuradio", "gnuradio.gr"))


def python_on_path() -> str | None:
    """The Python of the GNU Radio whose programs are on PATH, which their first line names."""
    program = shutil.which("gr_modtool") or shutil.which("grcc")
    script = Path(program).read_text(encoding="utf-8", errors="replace") if program else ""
    named = re.match(r"#! ?(/\S*/python[\d.]*)\s", script)
    return named[1] if named else None


def venv_of(python: str) -> str:
    """The words for a venv that sees that Python's GNU Radio."""
    return f"a venv made by `{python} -m venv --system-site-packages FOLDER`"


if __name__ == "__main__":
    print(is_in_this_python())
