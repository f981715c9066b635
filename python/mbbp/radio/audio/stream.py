# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples from a file or a pipe as they come, in bounded memory.

libsndfile cannot tell of a pause in a pipe, and stops where a header says, even if the recorder has
not finished it. So it is handed the bytes of uncompressed audio from here. Others it reads itself.
"""

import io
import os
import re
import select
import stat
from collections.abc import Iterator

import numpy as np

from ...support.text_file import FilePath
from ...support.warning import say
from .samples import WAV_SIGNATURES, Format, Samples, wav_header

_PIECE_BYTES = 1 << 16
_LONGEST_HEADER = 1 << 20

#: These files would be noise if they were taken for raw samples.
_SIGNATURES = (*WAV_SIGNATURES, b"fLaC", b"OggS", b"FORM", b".snd", b"caff", b"ID3\3", b"ID3\4")

#: What may follow the samples: a pad byte, and a tag or the name and size of a small chunk.
_TRAILER = re.compile(rb"\0?(ID3[\3\4]|[A-Za-z][\w ]{3}(...\0|\0...))", re.DOTALL)


class NoHeader(ValueError):
    """The input may be raw samples, but their rate is not known."""


def is_regular(file: io.FileIO) -> bool:
    """Whether it is no pipe and no device."""
    return stat.S_ISREG(os.fstat(file.fileno()).st_mode)


class AudioStream:
    """Reads the header at once, and refuses what is not audio.

    Args:
        file: unbuffered, or a wait for more could overlook what a buffer holds.
        name: for errors.
        raw_rate: with one, input that has no header is 16-bit little-endian samples at that rate.
    """

    def __init__(self, file: io.FileIO, name: str, raw_rate: float | None = None) -> None:
        self._file = file
        self._name = name
        self._buffer = b""
        #: The bytes of samples that the header declares and that are still to come.
        self._left: int | None = None
        self._compressed: Iterator[Samples] | None = None
        while len(self._buffer) < 4 and self._read_more():
            pass
        if raw_rate is None or self._buffer.startswith(_SIGNATURES):
            self.format = self._open_wav() or self._open_other()
        elif is_regular(file) and len(self._buffer) < 2:
            raise ValueError(self._refusal("it has no samples"))
        else:
            self.format = Format(raw_rate)

    def pieces(self, patience: float | None = None) -> Iterator[Samples]:
        """Each has the shape (frames, channels). An empty one tells of a pause that long."""
        if self._compressed is not None:
            yield from self._compressed
            return
        frame = self.format.frame_bytes
        while True:
            if self._left == 0 and len(self._buffer) > 8:
                if _TRAILER.match(self._buffer):
                    return
                self._left = None  # the recorder has written more than it has declared
            usable = len(self._buffer) if self._left is None else min(len(self._buffer), self._left)
            if usable := usable // frame * frame:
                self._left = None if self._left is None else self._left - usable
                data, self._buffer = self._buffer[:usable], self._buffer[usable:]
                yield self.format.decode(data)
                continue
            if patience is not None and not self._wait(patience):
                yield self.format.decode(b"")
            if not self._read_more():
                return

    def _open_wav(self) -> Format | None:
        while self._buffer.startswith(WAV_SIGNATURES) and len(self._buffer) < _LONGEST_HEADER:
            if header := wav_header(self._buffer):
                form, start, self._left = header
                self._buffer = self._buffer[start:]
                return form
            if not self._read_more():
                break
        return None

    def _open_other(self) -> Format:
        import soundfile

        if not is_regular(self._file):
            raise ValueError(self._refusal("a pipe must hold uncompressed WAV; name the file"))
        self._file.seek(0)
        try:
            # libsndfile closes the descriptor if it fails, even when it is told not to.
            sound = soundfile.SoundFile(os.dup(self._file.fileno()))
        except soundfile.LibsndfileError as error:
            if self._buffer.startswith(_SIGNATURES):
                raise ValueError(self._refusal(f"libsndfile says: {error.error_string}")) from None
            raise NoHeader(self._refusal("it has no WAV header, nor any other")) from None
        if not sound.frames:
            raise ValueError(self._refusal("it has no samples"))

        def pieces() -> Iterator[Samples]:
            try:
                while len(piece := sound.read(4096, "float32", always_2d=True)):
                    yield piece
            except soundfile.LibsndfileError as error:
                say(f"{self._name} is damaged or cut short, and is read up to there ({error})")

        self._compressed = pieces()
        return Format(sound.samplerate, sound.channels)

    def _refusal(self, reason: str) -> str:
        return f"{self._name} holds no audio that can be read; {reason}"

    def _wait(self, seconds: float | None) -> bool:
        return bool(select.select([self._file], [], [], seconds)[0])

    def _read_more(self) -> bool:
        """The result is False at the end."""
        # Whoever opened a pipe may have left it non-blocking.
        while (data := self._file.read(_PIECE_BYTES)) is None:
            self._wait(None)
        self._buffer += data
        return len(data) > 0


def read_wav(path: FilePath) -> tuple[float, Samples]:
    """A whole audio file's rate in Hz, and the sum of its channels."""
    with io.FileIO(os.fspath(path)) as file:
        stream = AudioStream(file, str(path))
        pieces = [piece.sum(axis=1) for piece in stream.pieces()]
    return stream.format.rate, np.concatenate([np.zeros(0, np.float32), *pieces])
