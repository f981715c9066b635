# SPDX-License-Identifier: GPL-3.0-or-later
"""An audio file as a GNU Radio source."""

import io
import os
import weakref
from typing import Any

import numpy as np
from gnuradio import blocks, gr  # type: ignore[attr-defined]
from numpy.typing import NDArray

from ...support.text_file import FilePath
from ..python_block import PythonBlock
from .samples import channel_weights
from .stream import AudioStream, is_regular


class _Channels(PythonBlock, gr.sync_block):  # type: ignore[misc]
    """In the place of GNU Radio's WAV source, which refuses a header that is unfinished."""

    def __init__(self, file: io.FileIO, stream: AudioStream) -> None:
        super().__init__("wav_channels", None, [np.float32] * stream.format.channels)
        self._close = weakref.finalize(stream, file.close)
        self._stream = stream
        self._format = stream.format
        self._pieces = stream.pieces()
        self._waiting = stream.format.decode(b"")

    def channels(self) -> int:
        return self._format.channels

    def work(self, _inputs: list[NDArray[Any]], outputs: list[NDArray[Any]]) -> int:
        if len(self._waiting) == 0:
            self._waiting = next(self._pieces, self._waiting)
        if len(self._waiting) == 0:
            self._close()
            return -1
        given, self._waiting = np.split(self._waiting, [len(outputs[0])])
        for output, samples in zip(outputs, given.T, strict=True):
            output[: len(samples)] = samples
        return len(given)


def open_channels(path: FilePath) -> Any:
    """A source with an output for each of its `channels()`."""
    file = io.FileIO(os.fspath(path))
    try:
        return _Channels(file, AudioStream(file, str(path)))
    except BaseException:
        file.close()
        raise


def sample_rate(path: FilePath) -> int:
    """The rate in Hz of `wav_source` with the same path."""
    with io.FileIO(os.fspath(path)) as file:
        if not is_regular(file):
            raise ValueError(f"{path} is a pipe or a device; reading its rate would use it up")
        return int(AudioStream(file, str(path)).format.rate)


class Mixed(gr.hier_block2):  # type: ignore[misc]
    """One of a source's channels, or their sum."""

    def __init__(self, name: str, source: Any, channels: int, channel: int) -> None:
        weights = channel_weights(channels, channel)
        super().__init__(name, gr.io_signature(0, 0, 0), gr.io_signature(1, 1, gr.sizeof_float))
        mix = blocks.multiply_matrix_ff([weights], gr.TPP_DONT)
        for port in range(channels):
            self.connect((source, port), (mix, port))
        self.connect(mix, self)
        self._least_buffer = 2 * max(source.output_multiple(), mix.output_multiple())

    def set_max_output_buffer(self, *arguments: int) -> None:
        """As for any block. A cap with which the flowgraph would not start is raised."""
        *port, items = arguments
        self._impl.set_max_output_buffer(*port, max(items, self._least_buffer) if items > 0 else 0)


class wav_source(Mixed):
    """The samples of a WAV, FLAC or Ogg file, with a full scale of 1. A header may be unfinished.

    Args:
        path: of the file.
        channel: the one to take, counting from 1. With 0, they are added.
    """

    def __init__(self, path: FilePath, channel: int = 0) -> None:
        source = open_channels(path)
        super().__init__("wav_source", source, source.channels(), channel)
