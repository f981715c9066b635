# SPDX-License-Identifier: GPL-3.0-or-later
"""What the commands that print whole packets share."""

import argparse
import contextlib
import json
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, BinaryIO

from ..radio.packets.receiver import Modem, ReceivedPacket, Receiver
from ._audio import Audio, add_audio_arguments, audio_inputs, bauds_that_fit, listen

#: These are the keys of a packet's JSON that depend on its protocol, and its line of text.
Description = tuple[dict[str, Any], str]


class _Receivers:
    """Listens at several baud rates at once."""

    def __init__(self, modems: Iterable[Modem]) -> None:
        self._receivers = [Receiver(modem) for modem in modems]

    def push(self, audio: Audio) -> list[ReceivedPacket]:
        return self._all(lambda receiver: receiver.push(audio))

    def pause(self) -> list[ReceivedPacket]:
        return self._all(Receiver.pause)

    def finish(self) -> list[ReceivedPacket]:
        return self._all(Receiver.finish)

    def _all(self, call: Callable[[Receiver], list[ReceivedPacket]]) -> list[ReceivedPacket]:
        packets = (packet for receiver in self._receivers for packet in call(receiver))
        return sorted(packets, key=lambda packet: packet.time)


def add_packet_arguments(parser: argparse.ArgumentParser, about_baud: str) -> None:
    add_audio_arguments(parser)
    parser.add_argument("--baud", type=int, help=about_baud)
    parser.add_argument(
        "--json",
        action="store_true",
        help="print a JSON object for each packet, whose key data is its bytes in hex",
    )
    parser.add_argument(
        "--kiss",
        metavar="FILE",
        help="also write the packets to this file or pipe, as KISS. With - they go to standard "
        "output, in place of the text",
    )


def _as_kiss(data: bytes) -> bytes:
    """A data frame for port 0."""
    return b"\xc0\0" + data.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc") + b"\xc0"


def _as_json(packet: ReceivedPacket, more: dict[str, Any]) -> str:
    fields = {
        "data": packet.data.hex(),
        **more,
        "baud": packet.baud,
        "time": round(packet.time, 3),
        "snr_db": round(packet.snr_db, 1),
        "repaired": packet.corrected > 0,
        "corrected": packet.corrected,
        "confidence": round(packet.confidence, 9),
    }
    return json.dumps(fields)


def _check_kiss(arguments: argparse.Namespace) -> None:
    if arguments.kiss == "-" and arguments.json:
        raise ValueError("--json and --kiss - would both write to standard output; name a file")
    if arguments.kiss == "-" and sys.stdout.isatty():
        raise ValueError("KISS is not text; name a file, or pipe it to a program")
    if arguments.kiss not in (None, "-") and (kiss := Path(arguments.kiss)).is_file():
        sources = (Path("/dev/stdin" if name == "-" else name) for name in arguments.files)
        if any(each.exists() and each.samefile(kiss) for each in sources):
            raise ValueError(f"--kiss would overwrite the audio in {kiss}; name another file")


def print_packets(
    arguments: argparse.Namespace,
    example: str,
    bauds: Sequence[int],
    modem: Callable[[float, float], Modem],
    describe: Callable[[ReceivedPacket], Description | None],
) -> None:
    """Without --baud it listens at all the `bauds`. A packet with no description is left out."""
    _check_kiss(arguments)
    kiss: BinaryIO | None = sys.stdout.buffer if arguments.kiss == "-" else None
    with contextlib.ExitStack() as files:
        for rate, pieces in audio_inputs(arguments, example):
            chosen = bauds_that_fit(bauds, rate) if arguments.baud is None else [arguments.baud]
            receivers = _Receivers(modem(rate, baud) for baud in chosen)
            if arguments.kiss is not None and kiss is None:
                kiss = files.enter_context(Path(arguments.kiss).open("wb"))
            for packet in listen(receivers, pieces):
                if not (description := describe(packet)):
                    continue
                if kiss:
                    kiss.write(_as_kiss(packet.data))
                    kiss.flush()
                if arguments.kiss != "-":
                    more, line = description
                    print(_as_json(packet, more) if arguments.json else line, flush=True)
