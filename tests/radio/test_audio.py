# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV files as recorders and editors leave them, from a file or a pipe."""

import io
import os
import struct
import subprocess
import sys
import threading
import tracemalloc

import numpy as np
import pytest
import soundfile
from gnuradio import blocks, gr
from gnuradio.mbbp.radio import audio
from gnuradio.mbbp.radio.audio.stream import AudioStream

#: Eight bits hold them exactly. Their number is odd, so that some forms need a pad byte.
VALUES = np.random.default_rng(1).integers(-128, 128, 1001) / 128


def chunk(name, data, size=None, order="<"):
    head = name + struct.pack(f"{order}I", len(data) if size is None else size)
    return head + data + bytes(len(data) % 2 if size is None else 0)


def stored(values, tag, width, order):
    if tag == 3:
        return values.astype(f"{order}f{width}").tobytes()
    octets = (values * 2**31).astype("<i4").reshape(-1, 1).view(np.uint8)[:, -width:]
    return ((octets if order == "<" else octets[:, ::-1]) ^ (128 * (width == 1))).tobytes()


def wav(values=VALUES, tag=1, width=2, extensible=False, before=b"", after=b"", **odd):
    order, channels = odd.get("order", "<"), values.size // len(values)
    fields = (channels, 8000, 8000 * channels * width, channels * width, odd.get("bits", 8 * width))
    form = struct.pack(f"{order}HHIIHH", 0xFFFE if extensible else tag, *fields)
    if extensible:
        form += struct.pack(f"{order}HHIHH", 22, 8 * width, 0, tag, 0)
        form += bytes.fromhex("00001000800000aa00389b71")
    data = odd.get("data") or stored(values, tag, width, order)
    body = b"WAVE" + before + chunk(b"fmt ", form, None, order)
    body += chunk(b"data", data, odd.get("size"), order) + after
    return chunk(odd.get("kind", b"RIFF"), body, odd.get("whole"), order)


SIZES_64 = chunk(b"ds64", struct.pack("<QQQI", 2174, 2002, 1001, 0))
FORMS = {
    **{f"{8 * width} bits": wav(width=width) for width in (1, 2, 3, 4)},
    **{f"floats of {width}": wav(tag=3, width=width) for width in (4, 8)},
    "24 bits in 32": wav(width=4, bits=24),
    "extensible": wav(width=3, extensible=True),
    "extensible floats": wav(tag=3, width=4, extensible=True),
    "big-endian": wav(width=3, order=">", kind=b"RIFX"),
    # Its header is that of sox 14.4.2.
    "sox -B -b 24": wav(width=3, order=">", kind=b"RIFX", extensible=True),
    "BW64": wav(kind=b"BW64", before=SIZES_64, size=2**32 - 1),
    "RF64": wav(kind=b"RF64", before=SIZES_64, size=2**32 - 1, after=chunk(b"levl", bytes(92))),
    "sizes of 0": wav(size=0, whole=0),
    "sizes of an empty file": wav(size=0, whole=36),
    "only the whole size": wav(size=0),
    "sizes of all ones": wav(width=3, size=2**32 - 1, whole=2**32 - 1),
    "sizes from a pipe": wav(size=0x7FFFF000, whole=0x7FFFF024),
    "sizes that have fallen behind": wav(size=500, whole=536),
    "chunks around": wav(before=chunk(b"JUNK", bytes(70_001)), after=chunk(b"auxi", b"x" * 99)),
    "a tag added blindly": wav(width=1) + b"ID3\x03" + bytes(99),
    "cut inside a sample": wav(np.append(VALUES, [0.5, 0.5]), width=3)[:-5],
}


def played(path, *channel):
    source, sink = audio.wav_source(path, *channel), blocks.vector_sink_f()
    flowgraph = gr.top_block()
    flowgraph.connect(source, sink)
    flowgraph.run()
    return sink.data()


def piped(pieces, raw_rate=None):
    """Each piece is a read of its own."""

    class Pipe(io.FileIO):
        def read(self, _count):
            return next(pieces, b"")

    with Pipe(os.devnull) as pipe:
        yield from AudioStream(pipe, "the pipe", raw_rate).pieces()


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_samples(form, tmp_path):
    data = FORMS[form]
    (tmp_path / "a.wav").write_bytes(data)
    assert audio.sample_rate(tmp_path / "a.wav") == 8000
    np.testing.assert_array_equal(played(tmp_path / "a.wav"), VALUES)
    pieces = (data[i : i + 7] for i in range(0, len(data), 7))
    np.testing.assert_array_equal(np.concatenate(list(piped(pieces)))[:, 0], VALUES)


@pytest.mark.parametrize("tag", [6, 7])
def test_companded_samples_are_as_gnuradio_reads_them(tag, tmp_path):
    (tmp_path / "a.wav").write_bytes(wav(tag=tag, width=1, data=bytes(range(256))))
    source, sink = blocks.wavfile_source(str(tmp_path / "a.wav")), blocks.vector_sink_f()
    flowgraph = gr.top_block()
    flowgraph.connect(source, sink)
    flowgraph.run()
    np.testing.assert_array_equal(played(tmp_path / "a.wav"), sink.data())


def test_channels_are_added_or_one_is_picked(tmp_path):
    channels = np.stack([VALUES, VALUES[::-1], np.roll(VALUES, 1)], axis=1)
    (tmp_path / "a.wav").write_bytes(wav(channels, width=3))
    np.testing.assert_array_equal(played(tmp_path / "a.wav"), channels.sum(axis=1))
    np.testing.assert_array_equal(played(tmp_path / "a.wav", 2), channels[:, 1])
    with pytest.raises(ValueError, match="no channel 4; the audio has 3"):
        audio.wav_source(tmp_path / "a.wav", 4)


@pytest.mark.parametrize("kind", ["FLAC", "OGG", "AIFF"])
def test_other_kinds_of_file_are_read_too(kind, tmp_path):
    tone = np.sin(np.arange(20_000) / 9) / 2
    soundfile.write(tmp_path / "a", np.stack([tone, tone / 2], axis=1), 8000, format=kind)
    error = 0.05 if kind == "OGG" else 1e-4
    assert audio.sample_rate(tmp_path / "a") == audio.read_wav(tmp_path / "a")[0] == 8000
    np.testing.assert_allclose(played(tmp_path / "a", 2), tone / 2, atol=error)
    np.testing.assert_allclose(audio.read_wav(tmp_path / "a")[1], 1.5 * tone, atol=2 * error)
    with pytest.raises(ValueError, match="a pipe must hold uncompressed WAV"):
        next(piped(iter([(tmp_path / "a").read_bytes()]), 8000))


def test_a_flac_file_that_is_cut_short_is_read_up_to_there(tmp_path, capsys):
    values = np.tile(VALUES, 100)
    soundfile.write(tmp_path / "a.flac", values, 8000)
    os.truncate(tmp_path / "a.flac", (tmp_path / "a.flac").stat().st_size // 2)
    found = played(tmp_path / "a.flac")
    assert len(found) > 0.4 * len(values)
    np.testing.assert_array_equal(found, values[: len(found)])
    assert "cut short" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "no WAV header"),
        (b"RIFF\0\0\0\0AVI LIST", "Format not recognised"),
        (b"OggS" + bytes(99), "libsndfile says"),
        (wav()[:30], "No 'data' chunk"),
        (wav()[:44], "no samples"),
        (wav(tag=0x55), "'fmt ' chunk"),
        (wav()[:22] + bytes(2) + wav()[24:], "Channel count is zero"),
        (wav().replace(b"fmt ", b"junk"), "Error in WAV file"),
        (wav()[:12] + bytes(99), "Error in WAV file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_audio_is_refused_with_the_reason(data, reason, tmp_path):
    (tmp_path / "a.wav").write_bytes(data)
    with io.FileIO(tmp_path / "a.wav") as file, pytest.raises(ValueError, match=reason):
        AudioStream(file, "a.wav")


def test_a_pause_is_reported_once_and_splits_no_sample():
    reading, writing = os.pipe()
    os.write(writing, struct.pack("<3h", 1024, 2048, 4096)[:5])
    with io.FileIO(reading) as pipe:
        pieces = AudioStream(pipe, "the pipe", 8000).pieces(0.01)
        # So that a reader that waits in silence fails, and does not hang.
        watchdog = threading.Timer(10, os.write, [writing, bytes(9)])
        watchdog.start()
        assert next(pieces).tolist() == [[1 / 32], [1 / 16]]
        assert len(next(pieces)) == 0
        watchdog.cancel()
        threading.Timer(0.1, lambda: (os.write(writing, b"\x10"), os.close(writing))).start()
        assert [piece.tolist() for piece in pieces] == [[[1 / 8]]]


def test_a_long_pipe_takes_little_memory():
    pieces = (wav(size=0) if i == 0 else bytes(65_536) for i in range(500))
    tracemalloc.start()
    try:
        count = sum(map(len, piped(pieces)))
        assert tracemalloc.get_traced_memory()[1] < 3e6
    finally:
        tracemalloc.stop()
    assert count == len(VALUES) + 499 * 32_768


def test_a_source_that_only_its_flowgraph_holds_still_plays(tmp_path):
    (tmp_path / "a.wav").write_bytes(wav())
    program = """
import gc, sys
from gnuradio import blocks, gr
from gnuradio.mbbp.radio import audio
flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
flowgraph.connect(audio.wav_source(sys.argv[1]), sink)
for _ in range(2):
    gc.collect()
    litter = [{} for _ in range(99_999)]
    flowgraph.run()
print(len(sink.data()))
"""
    command = [sys.executable, "-c", program, tmp_path / "a.wav"]
    assert int(subprocess.check_output(command, timeout=60)) == len(VALUES)
