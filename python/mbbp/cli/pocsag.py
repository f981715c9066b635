# SPDX-License-Identifier: GPL-3.0-or-later
"""print the POCSAG pages in the audio of an FM discriminator, from a file or a pipe"""

import argparse
import codecs
import io
import json
import sys

from ..radio.pocsag.charsets import CHARSETS, translation
from ..radio.pocsag.protocol import BAUD_RATES, MODES
from ..radio.pocsag.receiver import Receiver, Reception
from ._audio import add_audio_arguments, audio_inputs, bauds_that_fit, listen
from ._multimon import add_multimon_arguments, chosen_bauds, line_starts

EXAMPLE = "rtl_fm -f 439.9875M -s 22050 | mbbp pocsag -"


# If the sample rate is too low for some bauds, `--baud all` leaves those out and says so. A letter
# that the terminal's encoding lacks is printed as an escape. The JSON's `time` does not count the
# time in which no audio came.
def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_audio_arguments(parser)
    parser.add_argument(
        "--baud", choices=["all", *map(str, BAUD_RATES)], default="all", help="(default: all)"
    )
    parser.add_argument(
        "--mode",
        "-f",
        choices=MODES,
        default="auto",
        help="auto tells digits from text by content, and prints both if it cannot; function "
        "reads function 0 as digits and the others as text (default: auto)",
    )
    parser.add_argument(
        "--charset",
        "-C",
        default="US",
        metavar="NAME",
        help=f"the national variant of ASCII: {', '.join(CHARSETS)}, or a language such as german "
        "(default: US)",
    )
    parser.add_argument("--json", action="store_true", help="print a JSON object for each page")
    add_multimon_arguments(parser)


def _as_json(reception: Reception, starts: dict[str, str]) -> str:
    page = reception.readings[0]
    fields = {
        # Up to the text, the keys are multimon-ng's.
        "demod_name": f"POCSAG{reception.baud}",
        "address": page.address,
        "function": page.function,
        **{each.alphabet.name.lower(): each.text for each in reception.readings if each.text},
        "baud": reception.baud,
        "time": round(reception.time, 3),
        "doubtful": reception.is_in_doubt,
        **starts,
    }
    is_unicode = codecs.lookup(sys.stdout.encoding or "utf-8").name == "utf-8"
    return json.dumps(fields, ensure_ascii=not is_unicode)


def _show(reception: Reception, arguments: argparse.Namespace) -> None:
    is_empty = not reception.readings[0].text
    if (arguments.hides_empty and is_empty) or (arguments.hides_doubtful and reception.is_in_doubt):
        return
    starts = line_starts(arguments)
    lines = (": ".join([*starts.values(), line]) for line in reception.lines())
    print(_as_json(reception, starts) if arguments.json else "\n".join(lines), flush=True)


def run(arguments: argparse.Namespace) -> None:
    translation(arguments.charset)  # to refuse a wrong name before any wait for input
    bauds = chosen_bauds(
        arguments, [*BAUD_RATES] if arguments.baud == "all" else [int(arguments.baud)]
    )
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = arguments.mode, arguments.charset, arguments.most_corrected
    for rate, pieces in audio_inputs(arguments, EXAMPLE, is_raw=arguments.type == "raw"):
        for reception in listen(Receiver(rate, bauds_that_fit(bauds, rate), *options), pieces):
            _show(reception, arguments)
