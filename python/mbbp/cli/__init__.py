# SPDX-License-Identifier: GPL-3.0-or-later
"""The mbbp command.

Each public module here is a subcommand. Its docstring is the summary, and it has an
`EXAMPLE`, `add_arguments(parser)` and `run(arguments)`.
"""

import argparse
import importlib
import os
import pkgutil
import re
import signal
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from .._code import VERSION
from ..support.warning import printable, say


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        # By itself argparse takes -2 for a value, but the range -2:3:1 for an unknown option.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {printable(message)}; see {self.prog} --help\n")

    def _print_message(self, message: str, file: Any = None) -> None:
        """argparse's own passes over a failure, so that help to a full disk would seem to work."""
        print(message, end="", file=file or sys.stderr, flush=True)


def _make_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="mbbp", description="Soft-decision decoding of short block codes.")
    parser.add_argument("--version", action="version", version=f"gr-mbbp {VERSION}")
    commands = parser.add_subparsers(required=True, metavar="command")
    for _, name, _ in pkgutil.iter_modules(__path__):
        if name.startswith("_"):
            continue
        module = importlib.import_module(f"{__name__}.{name}")
        command = commands.add_parser(
            name,
            help=module.__doc__,
            description=module.__doc__,
            epilog=f"example:\n  {module.EXAMPLE}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run, command_parser=command)
    return parser


def _parse(words: list[str]) -> argparse.Namespace:
    """Twice: argparse finds a file name behind an option only where it has no subcommands."""
    command: argparse.ArgumentParser = _make_parser().parse_known_args(words)[0].command_parser
    return command.parse_intermixed_args(words[1:])


def _drop_unwritable_output() -> None:
    """Python would complain of it at its last flush."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _explain(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    say(f"warning: {message}")


def main(argv: Sequence[str] | None = None) -> None:
    # With none, print() would put notices among the results.
    sys.stderr = sys.stderr or Path(os.devnull).open("w")  # noqa: SIM115
    if sys.stdout is None:
        sys.exit("mbbp: standard output is closed; to drop the results, use >/dev/null")
    try:
        arguments = _parse(list(sys.argv[1:] if argv is None else argv))
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has had enough, as `head` does.
        _drop_unwritable_output()
        sys.exit(128 + signal.SIGPIPE)
    except (ValueError, TypeError, OSError) as error:
        _drop_unwritable_output()
        sys.exit(f"mbbp: {printable(_explain(error))}")
    except KeyboardInterrupt:
        say("interrupted")
        sys.exit(128 + signal.SIGINT)
