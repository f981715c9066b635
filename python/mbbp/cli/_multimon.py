# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags of multimon-ng 1.2, for the programs that start it, such as PagerMon and BOSWatch."""

import argparse
import time

from ..radio.pocsag.protocol import BAUD_RATES
from ..support.warning import say

_DEMODULATORS = {f"POCSAG{baud}": baud for baud in BAUD_RATES}


def add_multimon_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("as in multimon-ng")
    # Their order matters, so all three go into one list.
    for flag, about in (("-a", "listen at this rate"), ("-s", "do not listen at this rate")):
        group.add_argument(
            flag,
            dest="demodulators",
            action="append",
            type=lambda name, flag=flag: (flag, name.upper()),  # type: ignore[misc]
            metavar="NAME",
            help=f"{about}: {', '.join(_DEMODULATORS)}",
        )
    group.add_argument(
        "-c",
        dest="demodulators",
        action="append_const",
        const=("-c", ""),
        help="listen at no rate but those of a later -a",
    )
    group.add_argument("-t", dest="type", help="raw, or any format that has a header")
    group.add_argument(
        "-b",
        dest="most_corrected",
        type=int,
        choices=range(3),
        help="correct at most so many bits in a word (default: as many as is safe)",
    )
    group.add_argument(
        "-e", dest="hides_empty", action="store_true", help="hide pages with no text"
    )
    group.add_argument(
        "-u", dest="hides_doubtful", action="store_true", help="hide pages with any doubtful text"
    )
    group.add_argument(
        "--timestamp", action="store_true", help="begin each line with the local time"
    )
    group.add_argument("--label", metavar="TEXT", help="begin each line with this")
    group.add_argument(
        *("-q", "-i", "-p", "-n", "-m", "-r"),
        action="store_true",
        help="these change nothing: there is no banner, either polarity is received, and a page "
        "that is cut short is printed with a mark",
    )
    group.add_argument("-v", type=int, metavar="LEVEL", help="changes nothing")


def chosen_bauds(arguments: argparse.Namespace, bauds: list[int]) -> list[int]:
    """Applies -a, -s and -c. An -a that comes first replaces the `bauds`."""
    steps = arguments.demodulators or []
    chosen = set() if steps and steps[0][0] == "-a" else set(bauds)
    for flag, name in steps:
        if flag == "-c":
            chosen.clear()
        elif name in _DEMODULATORS:
            (chosen.add if flag == "-a" else chosen.discard)(_DEMODULATORS[name])
        elif flag == "-a":
            # BOSWatch gives up if this says "error" or "invalid".
            say(f"{name} is left out: only POCSAG is received here")
    if not chosen:
        raise ValueError(f"no baud rate is left; add one of {', '.join(_DEMODULATORS)} with -a")
    return sorted(chosen)


def line_starts(arguments: argparse.Namespace) -> dict[str, str]:
    """What stands before a line, in order."""
    label = {} if arguments.label is None else {"label": arguments.label}
    return label | (
        {"timestamp": time.strftime("%Y-%m-%d %H:%M:%S")} if arguments.timestamp else {}
    )
