# SPDX-License-Identifier: GPL-3.0-or-later
"""receive the file of `mbbp send`, from a radio or a recording"""

import argparse
import contextlib
import dataclasses
import json
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..codes.code import Code
from ..radio.iq.recording import files_written, read_recording, write_recording
from ..radio.iq.stream import Samples, Stream
from ..radio.link import FailedBurst, Link, Packet
from ..radio.transfer.collector import Collector, PartialFile
from ..support.text_file import replacing, require_writable
from ..support.warning import say, warn
from . import _transfer

EXAMPLE = "mbbp receive --radio driver=rtlsdr --frequency 433.92e6 --rate 2.048e6 -o photo.jpg"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "recording",
        nargs="?",
        metavar="RECORDING",
        help="in place of a radio: SigMF, raw samples, or - for a pipe",
    )
    parser.add_argument(
        "-o",
        "--output",
        default="-",
        metavar="FILE",
        help="it is written only once it is whole (default: standard output)",
    )
    _transfer.add_link_arguments(parser)
    parser.add_argument(
        "--max-offset",
        type=_transfer.positive,
        default=25_000,
        metavar="HZ",
        help="how far apart the radios may be tuned, up to twice the symbol rate "
        "(default: %(default)s)",
    )
    parser.add_argument(
        "--timeout",
        type=_transfer.positive,
        metavar="SECONDS",
        help="give up after so many seconds of samples without a packet of use (default: never)",
    )
    parser.add_argument(
        "--log", metavar="FILE", help="write a JSON line for each burst, failed ones too"
    )
    parser.add_argument(
        "--record", metavar="RECORDING", help="keep the samples: NAME.sigmf-meta, or raw"
    )


def _check(arguments: argparse.Namespace) -> None:
    _transfer.check_choice(arguments, arguments.recording, "a RECORDING")
    if arguments.recording == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise ValueError("name a recording, or pipe one in")
    if arguments.output == "-" and sys.stdout.isatty():
        raise ValueError("a file from the air is not written to a terminal; give -o FILE")
    if "-" in (arguments.log, arguments.record):
        raise ValueError("--log and --record take the name of a file, not -")
    if arguments.output != "-":
        require_writable(arguments.output)


@contextlib.contextmanager
def _open_stream(arguments: argparse.Namespace) -> Iterator[Stream]:
    if arguments.radio is None:
        rate = arguments.rate or _transfer.DEFAULT_RATE
        with read_recording(arguments.recording, arguments.format, rate) as stream:
            if arguments.rate not in (None, stream.rate):
                warn(f"--rate is ignored: the recording says {stream.rate:g} Hz")
            yield stream
        return
    radio = _transfer.open_radio(arguments, transmits=False)
    say(f"listening {_transfer.describe_radio(radio, arguments.frequency)}")
    now = np.datetime64(time.time_ns() // 1000, "us")
    with contextlib.closing(radio.receive()) as pieces:
        yield Stream(pieces, radio.rate, arguments.frequency, {0: now})


def _as_json(burst: Packet | FailedBurst, stream: Stream, symbol_rate: float) -> str:
    has_failed = isinstance(burst, FailedBurst)
    return json.dumps(
        {
            "time": round(burst.sample / stream.rate, 6),
            "utc": stream.utc_of(burst.sample),
            "sample": burst.sample,
            "ok": not has_failed,
            "reason": getattr(burst, "reason", None),
            "length": getattr(burst, "length", len(burst.data)),
            "snr_db": round(burst.snr_db, 2),
            "offset_hz": round(burst.frequency_offset * symbol_rate, 1),
            "delay_spread_us": round(1e6 * burst.delay_spread / symbol_rate, 3),
            "corrected": burst.corrected,
        }
    )


@dataclasses.dataclass
class _Keeper:
    """Writes to the log or the recording. If that fails, the file is still received."""

    name: str
    write: Callable[[Any], object]
    error: OSError | None = None

    def __call__(self, item: Any) -> None:
        if self.error is None:
            try:
                self.write(item)
            except OSError as error:
                self.error = OSError(error.errno, error.strerror, self.name)
                warn(f"{self.name} is cut short: {error.strerror}")


@dataclasses.dataclass
class _Reception:
    arguments: argparse.Namespace
    collector: Collector
    stream: Stream
    link: Link
    log: _Keeper | None = None
    record: _Keeper | None = None
    packets: int = 0
    failed: int = 0
    samples: int = 0
    last_of_use: int = 0

    def listen(self) -> None:
        """Until the file is whole. What is kept of a recording on disk covers all of it."""
        goes_on = self.stream.files and (self.log or self.record)
        with _transfer.packet_bar("receiving", None) as bar:
            for burst in self.link.listen(self._pieces()):
                self._take(burst)
                if (file := self.collector.fullest) is not None:
                    bar.total = file.layout.needed
                bar.set_postfix_str(f"{self.failed} failed, {burst.snr_db:.0f} dB", refresh=False)
                bar.update((file.count if file else 0) - bar.n)
                if self.collector.whole and not goes_on:
                    return

    def _take(self, burst: Packet | FailedBurst) -> None:
        if isinstance(burst, FailedBurst):
            self.failed += 1
        else:
            self.packets += 1
            if self.collector.take(burst.data):
                self.last_of_use = self.samples
        if self.log:
            self.log(_as_json(burst, self.stream, self.arguments.symbol_rate) + "\n")

    def _pieces(self) -> Iterator[Samples]:
        patience = (self.arguments.timeout or np.inf) * self.stream.rate
        for piece in self.stream.pieces:
            if self.record:
                self.record(piece)
            self.samples += len(piece)
            yield piece
            if self.samples - self.last_of_use > patience and not self.collector.whole:
                say(f"no packet of use in {self.arguments.timeout:g} s; giving up")
                return

    def counts(self) -> str:
        seconds = self.samples / self.stream.rate
        return f"in {seconds:,.1f} s, {self.packets:,} bursts were good and {self.failed:,} failed"

    def shortfall(self) -> str:
        """Why there is no file."""
        collector, file = self.collector, self.collector.fullest
        if collector.damaged:
            reason = "the file did not match its digest, so one of its packets was wrong"
        elif file is not None:
            reason = (
                f"{file.missing:,} of the {file.layout.needed:,} packets that a file of "
                f"{file.layout.size:,} bytes needs are missing; send with --repeat or more --repair"
            )
        elif collector.newer:
            reason = "the packets are of a later format; upgrade gr-mbbp"
        elif collector.foreign:
            reason = "the packets are not those of mbbp send"
        elif self.failed:
            reason = (
                f"no burst decodes as {self.link.code.name}; check --code, both rates and the gain"
            )
        else:
            reason = (
                f"no burst of {self.arguments.symbol_rate:,.0f} baud was found in samples at "
                f"{self.stream.rate:,.0f} Hz; check both rates, the frequency and the format"
            )
        return f"nothing is written: {reason} ({self.counts()})"


def _write(file: PartialFile, name: str) -> None:
    with contextlib.nullcontext(sys.stdout.buffer) if name == "-" else replacing(name) as output:
        file.write_to(output)
        output.flush()


def _receive(arguments: argparse.Namespace, collector: Collector) -> _Reception:
    code = Code(arguments.code)
    written = files_written(arguments.record) if arguments.record is not None else []
    written += [Path(arguments.log)] if arguments.log is not None else []
    written += [Path("/dev/stdout" if arguments.output == "-" else arguments.output)]
    with contextlib.ExitStack() as stack:
        stream = stack.enter_context(_open_stream(arguments))
        _transfer.require_distinct(stream.files + written)
        link = _transfer.make_link(code, stream.rate, arguments.symbol_rate, arguments.max_offset)
        reception = _Reception(arguments, collector, stream, link)
        if arguments.log is not None:
            log = stack.enter_context(Path(arguments.log).open("w", buffering=1))
            reception.log = _Keeper(arguments.log, log.write)
        if arguments.record is not None:
            form = arguments.format if arguments.radio is not None else None
            description = f"Received as {_transfer.describe_link(link, arguments.symbol_rate)}"
            recording = write_recording(arguments.record, form, stream, description)
            reception.record = _Keeper(arguments.record, stack.enter_context(recording))
        try:
            reception.listen()
        except (KeyboardInterrupt, OSError):
            if collector.whole is None and reception.samples:
                say(reception.shortfall())
            raise
        if collector.whole is None:
            raise ValueError(reception.shortfall())
        return reception


def run(arguments: argparse.Namespace) -> None:
    """Receives one file, which is never written to a terminal.

    The log of a radio or a pipe ends with the file, and that of a recording on disk covers all of
    it. Samples lost in an overflow put the log's `utc` behind. If the log or --record fills the
    disk, the file is still received, but the status is not 0.
    """
    _check(arguments)
    _transfer.end_on_signals()
    with contextlib.closing(Collector()) as collector:
        try:
            reception = _receive(arguments, collector)
        finally:  # a log or a recording that fails must not cost the file
            if collector.whole is not None:
                _write(collector.whole, arguments.output)
                size = collector.whole.layout.size
                say(f"received {size:,} bytes, and their digest holds")
        say(reception.counts())
        for keeper in (reception.log, reception.record):
            if keeper and keeper.error:
                raise keeper.error
