# SPDX-License-Identifier: GPL-3.0-or-later
"""How uncompressed samples are stored, and what a WAV file's header says of that.

libsndfile reads both. It is imported where it is used, so that other commands start quickly.
"""

import io
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

#: Their full scale is 1.
Samples = NDArray[np.float32]

WAV_SIGNATURES = (b"RIFF", b"RIFX", b"RF64", b"BW64")

#: The bytes of a sample, for each uncompressed subtype of libsndfile.
_WIDTHS = dict.fromkeys(("PCM_U8", "ALAW", "ULAW"), 1)
_WIDTHS |= {"PCM_16": 2, "PCM_24": 3, "PCM_32": 4, "FLOAT": 4, "DOUBLE": 8}

#: Headers that libsndfile 1.2 refuses or misreads, and the same in a spelling that it knows.
_RESPELLINGS = {
    rb"\ABW64": b"RF64",
    # sox -B swaps the bytes of only a part of the subformat's GUID.
    rb"(\ARIFX.{40})\0\x01\0\0\0\0\x10\0": b"\\1\0\0\0\1\0\0\0\x10",
    # arecord gives samples of 24 bits four bytes each.
    rb"(fmt .{4}\x01\0(?:\x01\0.{8}\x04|\x02\0.{8}\x08)\0)\x18": b"\\1\x20",
}


@dataclass(frozen=True)
class Format:
    rate: float
    channels: int = 1
    subtype: str = "PCM_16"
    endian: str = "LITTLE"

    @property
    def frame_bytes(self) -> int:
        return self.channels * _WIDTHS[self.subtype]

    def decode(self, data: bytes) -> Samples:
        """The result has the shape (frames, channels)."""
        import soundfile

        raw = soundfile.SoundFile(
            io.BytesIO(data), "r", 1, self.channels, self.subtype, self.endian, "RAW"
        )
        with raw:
            return np.asarray(raw.read(dtype="float32", always_2d=True))


class _Head(io.BytesIO):
    """The start of a file that seems endless, so that libsndfile keeps the sizes that it states."""

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return super().seek(1 << 60) if whence == io.SEEK_END else super().seek(offset, whence)


def wav_header(head: bytes) -> tuple[Format, int, int] | None:
    """The format, the place of the first sample, and the bytes of samples that it declares.

    The result is None unless `head` reaches the first sample of an uncompressed WAV file.
    """
    import soundfile

    for spelling, known in _RESPELLINGS.items():
        head = re.sub(spelling, known, head, count=1, flags=re.DOTALL)
    try:
        with soundfile.SoundFile(file := _Head(head)) as sound:
            if sound.subtype not in _WIDTHS or file.tell() >= len(head):
                return None
            endian = "BIG" if sound.endian == "BIG" else "LITTLE"
            form = Format(sound.samplerate, sound.channels, sound.subtype, endian)
            return form, file.tell(), sound.frames * form.frame_bytes
    except soundfile.LibsndfileError:
        return None


def channel_weights(channels: int, channel: int) -> list[float]:
    """The weights take one channel, counting from 1. With 0, they add all channels."""
    if not 0 <= channel <= channels:
        raise ValueError(f"there is no channel {channel}; the audio has {channels}")
    return [float(channel in (0, each + 1)) for each in range(channels)]
