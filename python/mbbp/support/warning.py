# SPDX-License-Identifier: GPL-3.0-or-later
"""Warnings that point at the user's line, however deep they arise, and a command's notices."""

import itertools
import re
import sys
import traceback
import warnings

_PACKAGE = __name__.rsplit(".", 2)[0]

_UNPRINTABLE = re.compile(r"[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Control characters, and the bytes of a file's name that are no UTF-8, become escapes."""
    return _UNPRINTABLE.sub(lambda sign: ascii(sign[0])[1:-1].replace("udc", "x"), text)


def say(text: str) -> None:
    """On standard error. If that is closed, print() would put it among the results."""
    if sys.stderr is not None:
        print(f"mbbp: {printable(text)}", file=sys.stderr)


def warn(message: str) -> None:
    modules = (
        frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe())
    )
    ours = itertools.takewhile(lambda module: module.startswith(f"{_PACKAGE}."), modules)
    warnings.warn(printable(message), stacklevel=1 + sum(1 for _ in ours))
