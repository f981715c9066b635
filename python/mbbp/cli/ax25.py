# SPDX-License-Identifier: GPL-3.0-or-later
"""print the AX.25 frames, such as APRS, in discriminator audio from a file or a pipe"""

import argparse
from functools import partial

from ..radio.packets import ax25
from ..radio.packets.receiver import ReceivedPacket
from ._packets import Description, add_packet_arguments, print_packets

EXAMPLE = "rtl_fm -f 144.8M -s 22050 | mbbp ax25 - --baud 1200"

_BAUDS = (1200, 9600)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_packet_arguments(
        parser,
        "1200 is AFSK at 1200 and 2200 Hz, and 300 is AFSK at 1600 and 1800 Hz. Any other rate is "
        "FSK with G3RUH's scrambler (default: 1200 and 9600 at once)",
    )
    parser.add_argument("--g3ruh", action="store_true", help="take 300 or 1200 baud as FSK too")
    parser.add_argument(
        "--false-rate",
        type=float,
        default=ax25.FALSE_RATE,
        metavar="P",
        help="the most probability that a frame which is printed is wrong (default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> None:
    def describe(packet: ReceivedPacket) -> Description | None:
        if not ax25.is_credible(packet, arguments.false_rate):
            return None
        line = ax25.monitor_line(packet.data)
        return {"monitor": line}, f"[repaired] {line}" if packet.corrected else line

    if not 0 < arguments.false_rate < 1:
        raise ValueError(f"--false-rate must be above 0 and below 1, not {arguments.false_rate:g}")
    modem = partial(ax25.modem, g3ruh=arguments.g3ruh, false_rate=arguments.false_rate)
    print_packets(arguments, EXAMPLE, _BAUDS, modem, describe)
