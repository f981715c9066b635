# SPDX-License-Identifier: GPL-3.0-or-later
"""What stands for the blocks where there are none, and says how to get them.

The names stay, so that `from gnuradio.mbbp import *`, `help` and a program that only mentions a
block work as they do with GNU Radio.
"""

import sys
from typing import Any, NoReturn

from . import _gnuradio
from ._environment import GNURADIOS_PYTHON, HAS_BLOCKS


def _lack(what: str) -> str:
    absent = f"{what} needs GNU Radio, which {sys.executable} does not have"
    if GNURADIOS_PYTHON:
        return f"{absent}; use {GNURADIOS_PYTHON}, or {_gnuradio.venv_of(GNURADIOS_PYTHON)}"
    if _gnuradio.is_in_this_python():
        return (
            f"{what} is left out of this gr-mbbp, which was built without GNU Radio; build it "
            f"again in its source folder with `MBBP_BLOCKS=ON {sys.executable} -m pip install .`"
        )
    if python := _gnuradio.python_on_path():
        return f"{absent}; install gr-mbbp again from its source, in {_gnuradio.venv_of(python)}"
    return (
        f"{absent}; install GNU Radio with apt or conda, and then build gr-mbbp again for its "
        "Python, as docs/install.md describes"
    )


def require_gnuradio(what: str) -> None:
    """For a command, which prints an OSError in one line."""
    if not HAS_BLOCKS:
        raise OSError(_lack(what))


def _stand_in(package: str, name: str) -> type:
    def refuse(*_: object, **__: object) -> NoReturn:
        raise ImportError(_lack(f"{package.rpartition('.')[2]}.{name}"))

    summary = "Not available without GNU Radio. Calling it raises an ImportError that says more."
    return type(name, (), {"__new__": refuse, "__doc__": summary, "__module__": package})


def add_stand_ins(names: dict[str, Any]) -> None:
    """Takes a package's `globals()`, and fills in what its `__all__` lists but it lacks."""
    for name in set(names["__all__"]) - set(names):
        names[name] = _stand_in(names["__name__"], name)
