# SPDX-License-Identifier: GPL-3.0-or-later
"""Warnings that point at the user's line, however deep they arise, and a command's notices."""

import itertools
import re
import sys
import traceback
import warnings

_PACKAGE = __name__.rsplit(".", 2)[0]


def printable(text: str) -> str:
    """Control characters, and the bytes of a file's name that are no UTF-8, become escapes."""
    text = re.sub("[\udc80-\udcff]", lambda byte: f"\\x{ord(byte[0]) & 0xFF:02x}", text)
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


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
