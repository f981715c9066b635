# SPDX-License-Identifier: GPL-3.0-or-later
"""mbbp ax25 and mbbp ax100, on files and live pipes."""

import json
import select
import subprocess

import numpy as np
import pytest
from command import PROGRAM, mbbp_command, one_line_error, running
from gnuradio.mbbp import cli
from packet_signals import ax25_audio, ax25_frame, ax100_levels, hdlc_bits, line_levels
from paths import SHARED
from scipy.io import wavfile

RECORDINGS = SHARED / "recordings"
KNOWN = json.loads((RECORDINGS / "packets.json").read_text()) if RECORDINGS.exists() else {}
FRAME = ax25_frame("N0CALL-9", "APRS", b"Text \xc0\xdb\x1b[2J", ["WIDE1-1"])
LINE = "N0CALL-9>APRS,WIDE1-1:Text <0xc0><0xdb><0x1b>[2J"


def samples(audio):
    return (9000 * audio).astype("<i2")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command in this process, in an empty folder. Gives its lines."""
    monkeypatch.chdir(tmp_path)

    def lines(*arguments):
        cli.main([*map(str, arguments)])
        return capsys.readouterr().out.splitlines()

    return lines


@pytest.mark.skipif(not KNOWN, reason="../shared/recordings is absent")
@pytest.mark.parametrize(("gain", "offset"), [(1, 0), (-1e-6, 0.02), (1e3, -5e7)])
@pytest.mark.parametrize("name", KNOWN)
def test_every_packet_of_the_recordings_comes_out_once(name, gain, offset, run):
    rate, audio = wavfile.read(RECORDINGS / name)
    wavfile.write("audio.wav", rate, np.float32(gain * audio.astype(float) + offset))
    packets = [json.loads(line) for line in run(name.partition("/")[0], "audio.wav", "--json")]
    assert [each["data"] for each in packets] == KNOWN[name]["packets"]
    assert {each["baud"] for each in packets} == {KNOWN[name]["baud"]}


def test_ax25_at_both_rates_or_one_and_as_json_and_kiss(run, tmp_path):
    audio = np.append(ax25_audio([FRAME], 48_000, 9600), ax25_audio([FRAME], 48_000, 1200))
    wavfile.write("a.wav", 48_000, samples(audio))
    assert run("ax25", "a.wav") == [LINE, LINE]
    [line] = run("ax25", "a.wav", "--baud", 9600, "--json", "--kiss", "out.kiss")
    assert json.loads(line) == {
        "data": FRAME.hex(),
        "monitor": LINE,
        "baud": 9600,
        "time": pytest.approx(120 / 9600, abs=0.001),
        "snr_db": pytest.approx(22, abs=6),
        "repaired": False,
        "corrected": 0,
        "confidence": pytest.approx(1, abs=1e-5),
    }
    kiss = b"\xc0\0" + FRAME[:-6] + b"\xdb\xdc\xdb\xdd\x1b[2J\xc0"
    assert (tmp_path / "out.kiss").read_bytes() == kiss
    assert mbbp_command("ax25", tmp_path / "a.wav", "--kiss=-", text=False).stdout == 2 * kiss


def test_a_repaired_frame_is_marked_and_one_without_addresses_is_hex(run):
    levels = line_levels(hdlc_bits([FRAME, b"\x01" * 20]), g3ruh=True)
    levels[300] *= -0.1
    samples(levels.repeat(5)).tofile("a.raw")
    assert run("ax25", "a.raw", "--rate", 48_000) == [f"[repaired] {LINE}", "01" * 20]


def test_ax100_prints_hex_at_each_of_its_rates(run):
    audio = [ax100_levels(bytes([i, 255])).repeat(rate) for i, rate in enumerate((5, 40, 10))]
    wavfile.write("a.wav", 48_000, samples(np.concatenate(audio)))
    assert run("ax100", "a.wav") == ["00ff", "01ff", "02ff"]
    assert run("ax100", "a.wav", "--baud", 4800) == ["02ff"]


@pytest.mark.parametrize(
    ("command", "audio", "line"),
    [
        ("ax25", ax25_audio([FRAME], 22_050, 1200, after=1), LINE),
        ("ax25", ax25_audio([FRAME], 22_050, 9600, after=1), LINE),
        ("ax100", ax100_levels(b"ok")[np.arange(0.5, 7200).astype(int) * 1200 // 22_050], "6f6b"),
    ],
    ids=["afsk", "g3ruh", "ax100"],
)
def test_a_packet_is_printed_while_the_pipe_stays_open(command, audio, line):
    with running(
        PROGRAM, command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as process:
        for _ in range(2):
            process.stdin.write(samples(audio).tobytes())
            assert select.select([process.stdout], [], [], 60)[0], "no packet came"
            assert process.stdout.readline().decode() == f"{line}\n"
        process.stdin.close()
        assert (process.stdout.read(), process.wait(60)) == (b"", 0)


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("ax25 absent.wav --kiss kept", "No such file"),
        ("ax25 a.wav --baud 9600 --kiss kept", "9600 baud needs audio at 19200"),
        ("ax100 a.wav --baud 0", "from 50 to"),
        ("ax25 a.wav --baud 1200", "2200 Hz does not fit"),
        ("ax25 a.wav --false-rate 2", "above 0 and below 1"),
        ("ax100 a.wav --baud 1200 --kiss a.wav", "would overwrite the audio"),
        ("ax100 a.wav --kiss - --json", "both write to standard output"),
        ("ax100 a.wav --baud 1200 --kiss absent/out", "No such file"),
        ("ax100 kept", "holds no audio"),
    ],
)
def test_bad_input_gets_one_line_and_loses_nothing(words, reason, tmp_path):
    wavfile.write(tmp_path / "a.wav", 4000, np.zeros(99, np.int16))
    (tmp_path / "kept").write_text("earlier packets")
    assert reason in one_line_error(mbbp_command(*words.split(), cwd=tmp_path))
    assert (tmp_path / "kept").read_text() == "earlier packets"
    assert (tmp_path / "a.wav").stat().st_size == 44 + 2 * 99
