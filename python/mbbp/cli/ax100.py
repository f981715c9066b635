# SPDX-License-Identifier: GPL-3.0-or-later
"""print in hex the packets of an AX100 radio (mode 5, ASM + Golay), from a file or a pipe"""

import argparse

from ..radio.packets import ax100
from ._packets import add_packet_arguments, print_packets

EXAMPLE = "rtl_fm -f 437.775M -s 48000 | mbbp ax100 - --rate 48000 --baud 9600"

_BAUDS = (1200, 4800, 9600)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_packet_arguments(parser, "any rate (default: 1200, 4800 and 9600 at once)")


def run(arguments: argparse.Namespace) -> None:
    print_packets(arguments, EXAMPLE, _BAUDS, ax100.modem, lambda packet: ({}, packet.data.hex()))
