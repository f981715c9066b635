# SPDX-License-Identifier: GPL-3.0-or-later
"""mbbp encode and mbbp decode."""

import contextlib
import io
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from channel import transmit
from command import PROGRAM, mbbp_command, one_line_error, running
from gnuradio import mbbp
from gnuradio.mbbp.cli import main
from gnuradio.mbbp.cli._streams.source import Source
from hypothesis import given, settings
from hypothesis import strategies as st
from trickle import Trickle


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def convert(command, content, *options, code="golay24"):
    """In this process, which is quicker. The input's name does not give its format away."""
    Path("in").write_bytes(content)
    main([command, code, "in", "-o", "out", *options])
    return Path("out").read_bytes()


def lines(rows, gap=" ", end="\n"):
    return "".join(gap.join(map(str, row)) + end for row in rows)


BIT_FILES = {
    "bytes": lambda bits: bits.tobytes(),
    "strings": lambda bits: lines(bits, "").encode(),
    "one string": lambda bits: lines(bits, "", "").encode(),
    "commas": lambda bits: lines(bits, ",", "\r\n").encode("utf-8-sig"),
    "pairs": lambda bits: lines(bits.reshape(-1, 2), ",").encode(),
    "list": lambda bits: str(bits.tolist()).encode(),
    "npy": npy,
    "npy of bool": lambda bits: npy(bits == 1),
    "npy of int": lambda bits: npy(bits.astype(int).ravel()),
}

SOFT_FILES = {
    "float32": lambda soft: soft.tobytes(),
    "npy": npy,
    "big-endian": lambda soft: npy(soft.astype(">f8").ravel()),
    "fortran": lambda soft: npy(np.asfortranarray(soft.reshape(2, -1, 24))),
    "column": lambda soft: npy(soft.reshape(-1, 1)),
    "text": lambda soft: ("# gemessen in Köln\n" + lines(soft)).encode(),
    "csv": lambda soft: lines(soft, ",").encode(),
    "german": lambda soft: lines(soft, ";", "\r\n").replace(".", ",").encode("utf-8-sig"),
    "german column": lambda soft: lines(soft.reshape(-1, 1)).replace(".", ",").encode(),
    "utf-16": lambda soft: lines(soft, "\t").replace("-", "\u2212").encode("utf-16"),
}


@pytest.mark.parametrize("form", BIT_FILES)
def test_bits_are_encoded_and_hard_decisions_decoded(golay, form):
    words, _ = transmit(golay, 3, 40)
    assert convert("encode", BIT_FILES[form](words[:, :12])) == words.tobytes()
    received = words ^ np.eye(40, 24, dtype=np.uint8) ^ np.eye(40, 24, 5, dtype=np.uint8)
    assert convert("decode", BIT_FILES[form](received), "--codewords") == words.tobytes()


@pytest.mark.parametrize("form", SOFT_FILES)
def test_soft_values_decode_as_in_python(golay, form, capsys):
    _, soft = transmit(golay, 1, 200)
    soft[3, :3] = np.nan, 0, np.inf
    result = mbbp.Decoder(golay, "bp", iterations=9).decode(soft)
    decoded = convert("decode", SOFT_FILES[form](soft), "--algorithm", "bp:iterations=9")
    assert decoded == result.message.tobytes()
    failed, corrected = np.sum(~result.valid), result.corrected.sum()
    summary = f"words: 200, not valid: {failed}, bits corrected: {corrected}\n"
    assert capsys.readouterr().err == summary


@pytest.mark.parametrize(
    ("form", "expected"),
    [
        ("text", lambda words: lines(words, "").encode()),
        ("bits", lambda words: words.tobytes()),
        ("packed", lambda words: np.packbits(words).tobytes()),
        ("int8", lambda words: (2 * words.astype(np.int8) - 1).tobytes()),
        ("float32", lambda words: (2 * words.astype(np.float32) - 1).tobytes()),
        ("npy", npy),
    ],
)
def test_each_format_is_written_and_read_again(form, expected, capsys):
    words, _ = transmit(mbbp.Code("golay23"), 3, 5)
    messages = words[:, :12].tobytes()
    encoded = convert("encode", messages, "--output-format", form, code="golay23")
    assert encoded == expected(words)
    assert convert("decode", encoded, "--input-format", form, code="golay23") == messages
    assert "left over" not in capsys.readouterr().err


def test_a_long_file_is_encoded_whole(golay):
    words, _ = transmit(golay, 3, 100_001)
    assert convert("encode", words[:, :12].tobytes()) == words.tobytes()


def test_names_choose_formats():
    Path("message.txt").write_text("000000000001")
    main(["encode", "golay24", "message.txt", "-o", "symbols.f32"])
    main(["decode", "golay24", "--codewords", "symbols.f32", "-o", "words.npy"])
    assert lines(np.load("words.npy"), "") == f"{0x0018EB:024b}\n"
    assert Path("symbols.f32").stat().st_size == 4 * 24


def test_zeros_and_nothing_pass_through(capsys):
    assert convert("encode", bytes(12)) == bytes(24)
    assert len(convert("decode", np.zeros(24, np.float32).tobytes())) == 12
    assert convert("decode", bytes(24 * 999) + bytes([1] * 24)) == bytes(12 * 999) + bytes([1] * 12)
    assert convert("decode", convert("encode", b"")) == b""
    assert "left over" not in capsys.readouterr().err


def test_a_left_over_part_is_reported(capsys):
    assert convert("decode", np.ones(30, np.float32).tobytes() + b"ab") == bytes([1] * 12)
    assert "6 values and 2 bytes left over" in capsys.readouterr().err
    with pytest.raises(SystemExit, match=r"1 bit left over.*--pad"):
        convert("encode", b"1" * 13)
    assert Path("out").read_bytes() == bytes([1] * 24)
    padded = convert("encode", b"Hi", "--input-format", "packed", "--pad")
    assert convert("decode", padded, "--output-format", "packed") == b"Hi\0"


@pytest.mark.parametrize(
    ("command", "content", "message"),
    [
        ("encode", b"0 1\n0 2\n", "2 is not a bit"),
        ("encode", b"Hello, world\n", "'Hello' is not a number.*--input-format"),
        ("encode", b"\xf3\x07", "243 is not a bit; .*packed"),
        ("decode", b"0.5 1\r\n\r\n0.1 high\n", "line 3: 'high' is not a number"),
        ("decode", b"0.5,1\n,0.1\n", "line 2: a cell is empty"),
        ("decode", b"0.5;#DIV/0!;1\n", "line 1: '#DIV/0!' is not a number"),
        ("decode", b"0.5 (1.5)\n", "is not a number"),
        ("decode", npy(np.ones((24, 5))), r"shape \(24, 5\)"),
        ("decode", npy(np.ones(24, complex)), "real part"),
        ("decode", npy(np.array([None])), "holds object"),
        ("decode", npy(np.ones(24))[:-9], "should have 24 values, but the file holds 22"),
        ("decode", npy(np.ones(24))[:30], "no .npy file"),
        ("decode", npy(np.full(24, 200, np.uint8)), "200 is not a bit; save soft values as floats"),
    ],
)
def test_bad_input_is_refused_and_spares_the_output(command, content, message):
    Path("out").write_text("yesterday's")
    with pytest.raises(SystemExit, match=f"mbbp: in: .*{message}"):
        convert(command, content)
    assert Path("out").read_text() == "yesterday's"


def test_the_input_is_never_the_output():
    Path("a").write_bytes(bytes(12))
    with pytest.raises(SystemExit, match="overwrite the input"):
        main(["encode", "golay24", "a", "-o", "./a"])
    assert Path("a").read_bytes() == bytes(12)


def read_all(content, portions):
    return list(Source(io.BufferedReader(Trickle(content, portions)), "pipe", None, 24, soft=True))


@pytest.mark.parametrize("form", [form for form in SOFT_FILES if form != "fortran"])
@settings(max_examples=25, derandomize=True, deadline=None, database=None)
@given(portions=st.lists(st.integers(1, 40)))
def test_a_pipe_may_be_cut_anywhere(golay, form, portions):
    _, soft = transmit(golay, 1, 4)
    pieces = read_all(SOFT_FILES[form](soft), portions)
    np.testing.assert_array_equal(np.concatenate(pieces).astype(np.float32), soft)


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(["npy", "german", "utf-16"]), st.integers(0, 200), st.binary(max_size=6))
def test_damaged_input_gives_words_or_a_value_error(golay, form, place, junk):
    content = SOFT_FILES[form](transmit(golay, 1, 2)[1])
    with contextlib.suppress(ValueError):
        pieces = read_all(content[:place] + junk + content[place + 2 :], [])
        assert all(piece.shape[1] == 24 for piece in pieces)


def test_a_live_pipe_gets_each_word_at_once():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with running(PROGRAM, "decode", "golay24", **pipes) as process:
        for bit in (1, 0):
            process.stdin.write(np.full(24, bit - 0.5, np.float32).tobytes())
            assert process.stdout.read(12) == bytes([bit] * 12)


def test_memory_does_not_grow_with_the_stream():
    def peak_kilobytes(megabytes):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL}
        with running(PROGRAM, "decode", "golay24", **pipes) as process:
            for _ in range(megabytes):
                process.stdin.write(np.ones(250_000, np.float32).tobytes())
            status = Path(f"/proc/{process.pid}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0])

    assert peak_kilobytes(300) < peak_kilobytes(10) + 10_000


def test_a_full_disk_and_a_closed_pipe_end_quietly():
    with Path("/dev/full").open("w") as full:
        failed = mbbp_command("encode", "golay24", input="1" * 12, stdout=full)
    assert one_line_error(failed) == "mbbp: No space left on device"
    reader, writer = os.pipe()
    os.close(reader)
    cut = mbbp_command("encode", "golay24", input="1" * 12, stdout=writer)
    os.close(writer)
    assert (cut.returncode, cut.stderr) == (141, "")
