# SPDX-License-Identifier: GPL-3.0-or-later
"""The input of the commands that listen to an FM discriminator."""

import argparse
import io
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..radio.audio.samples import Samples, channel_weights
from ..radio.audio.stream import AudioStream, NoHeader, is_regular
from ..support.warning import say

Audio = NDArray[np.float64]
Found = TypeVar("Found")

_DEFAULT_RATE = 22050
_RAW_SUFFIXES = (".raw", ".pcm", ".s16")

#: The seconds without input that count as a pause. rtl_fm's own gaps are half as long.
_PATIENCE = 0.25


class Listener(Protocol[Found]):
    def push(self, audio: Audio) -> list[Found]: ...
    def pause(self) -> list[Found]: ...
    def finish(self) -> list[Found]: ...


def add_audio_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        default=["-"],
        metavar="FILE",
        help="the audio; several files are read in turn. WAV may hold integers, floats, A-law or "
        "mu-law, and may be unfinished. "
        "FLAC, Ogg and libsndfile's other formats are read from a file, but not from a pipe. Raw "
        "samples are 16-bit, little-endian and of one channel. Input with no header is read as raw "
        f"if it is a pipe, if its name ends in one of {', '.join(_RAW_SUFFIXES)}, or if --rate is "
        "given and its name does not end in .wav (default: -, standard input)",
    )
    parser.add_argument(
        "--rate", type=float, metavar="HZ", help=f"of raw samples (default: {_DEFAULT_RATE})"
    )
    parser.add_argument(
        "--channel",
        type=int,
        default=0,
        metavar="N",
        help="of the audio, counting from 1 (default: all, added)",
    )


def audio_inputs(
    arguments: argparse.Namespace, example: str, is_raw: bool = False
) -> Iterator[tuple[float, Iterator[Audio]]]:
    """Opens each file in turn, and gives its rate and its pieces. An empty piece is a pause."""
    names = ["-" if name == "/dev/stdin" else name for name in arguments.files]
    for i, name in enumerate(names):
        if name == "-" and name in names[:i]:
            continue  # it is used up
        with _open(name, example) as file:
            stream = _stream(file, name, arguments.rate, is_raw)
            weights = channel_weights(stream.format.channels, arguments.channel)
            yield stream.format.rate, _mixed(stream.pieces(_PATIENCE), weights)


def listen(listener: Listener[Found], pieces: Iterable[Audio]) -> Iterator[Found]:
    for audio in pieces:
        yield from listener.push(audio) if len(audio) else listener.pause()
    yield from listener.finish()


def bauds_that_fit(bauds: Sequence[int], rate: float) -> list[int]:
    fitting = [baud for baud in bauds if 2 * baud <= rate]
    if fitting and len(fitting) < len(bauds):
        left_out = " and ".join(str(baud) for baud in bauds if baud not in fitting)
        say(f"{left_out} baud left out: at {rate:g} Hz a bit has less than two samples")
    # With none, the receiver says what the slowest needs.
    return fitting or [min(bauds)]


def _open(name: str, example: str) -> io.FileIO:
    if name != "-":
        return io.FileIO(name)
    if sys.stdin is None or sys.stdin.isatty():
        raise ValueError(f"name a file, or pipe audio in, as in: {example}")
    return io.FileIO(sys.stdin.fileno(), closefd=False)


def _stream(file: io.FileIO, name: str, rate: float | None, is_raw: bool) -> AudioStream:
    suffix = Path(name).suffix.lower()
    is_live = name == "-" or not is_regular(file)
    may_be_raw = (
        is_raw or is_live or suffix in _RAW_SUFFIXES or (rate is not None and suffix != ".wav")
    )
    raw_rate = (_DEFAULT_RATE if rate is None else rate) if may_be_raw else None
    try:
        stream = AudioStream(file, "standard input" if name == "-" else name, raw_rate)
    except NoHeader as error:
        cure = "name it .raw" if suffix == ".wav" else "give --rate"
        raise ValueError(f"{error}. If it is raw 16-bit samples, {cure}") from None
    if rate not in (None, stream.format.rate):
        say(f"--rate is ignored: the file's header says {stream.format.rate} Hz")
    return stream


def _mixed(pieces: Iterable[Samples], weights: list[float]) -> Iterator[Audio]:
    taken = np.flatnonzero(weights)
    apart = together = 0.0
    for piece in pieces:
        values = np.where(np.isfinite(piece), piece, 0)[:, taken].astype(float)
        mixed = values.sum(axis=1)
        if len(taken) > 1:
            apart, together = apart + np.sum(values**2), together + np.sum(mixed**2)
        yield mixed
    if together < 0.1 * apart:
        say("the channels cancel when they are added; pick one with --channel 1")
