# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes the wheel require the very NumPy that GNU Radio has.

Given any less, pip puts a newer NumPy in front of it as soon as the newest SciPy asks for one.
"""

import subprocess
import sys
from collections.abc import Mapping
from typing import Any


def dynamic_metadata(settings: Mapping[str, Any], project: Mapping[str, Any]) -> dict[str, Any]:
    # The Python behind the venv, whose own NumPy may be a wrong one already.
    python = getattr(sys, "_base_executable", sys.executable)
    asked = subprocess.run(
        [python, "-I", "-c", "import numpy; print(numpy.__version__)"],
        capture_output=True,
        text=True,
    )
    # A Python without NumPy is not GNU Radio's, and CMake explains that.
    return {"dependencies": [f"numpy=={asked.stdout.strip()}"] if asked.returncode == 0 else []}


def dynamic_wheel(settings: Mapping[str, Any]) -> dict[str, bool]:
    """The pin belongs to the machine that builds, so a source archive must not fix it."""
    return {"dependencies": True}
