# SPDX-License-Identifier: GPL-3.0-or-later
"""mbbp pocsag, on files and live pipes."""

import json
import os
import select
import signal
import subprocess
import threading

import numpy as np
import pytest
import soundfile
from command import PROGRAM, mbbp_command, running
from gnuradio.mbbp import cli
from gnuradio.mbbp.radio.pocsag.protocol import ALPHA, BAUD_RATES, Page
from gnuradio.mbbp.radio.pocsag.transmitter import modulate, transmission
from paths import SHARED
from scipy.io import wavfile

PAGE = Page(1234567, 3, "The quick brown fox.")
LINE = PAGE.line(1200)
PIPES = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)


def samples(*pages, baud=1200, rate=22050):
    return (9000 * modulate(transmission(pages), rate / baud)).astype("<i2")


@pytest.fixture
def pocsag(capsys, tmp_path, monkeypatch):
    """Runs it in this process, in an empty folder. Gives the lines of both outputs."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        cli.main(["pocsag", *map(str, arguments)])
        return tuple(text.splitlines() for text in capsys.readouterr())

    return run


def next_line(process):
    assert select.select([process.stdout], [], [], 60)[0], "no page came"
    return process.stdout.readline().decode().rstrip("\n")


TIME = "+++TIME=0008300324+++TIME=0008300324"
SHARED_FILES = {
    "cases/pocsag/text_on_function_0": [(1200, 100008, "Gate 4 is open")],
    "cases/pocsag/digits_on_function_1": [(1200, 100016, "555-0100 42")],
    "cases/pocsag/three_bauds": [
        (baud, 100024 + 8 * i, f"Sent at {baud}") for i, baud in enumerate(BAUD_RATES)
    ],
    "cases/pocsag/all_ones_words": [(1200, 100048, "12345" + "[" * 20 + "67890")],
    "cases/pocsag/all_zero_address": [(1200, 1, "24680")],
    "cases/pocsag/short_preambles": [(1200, 100056 + 8 * i, f"Burst {i}") for i in range(4)],
    "cases/pocsag/unfinished_header": [(1200, 100096, "Still recording")],
    "cases/pocsag/only_sync_words": [],
    "cases/pocsag/through_a_speaker": [
        (1200, 100008 + 9 * i, f"Test page {i}: pump {37 * i} needs a check today")
        for i in range(10)
    ],
    "recordings/pocsag_512": [(512, 273040, "512 B SIDE ZZZZZZ")],
    "recordings/pocsag_1200": [(1200, 273040, TIME)],
    "recordings/pocsag_2400": [(2400, 1022869, TIME)],
}


@pytest.mark.skipif(not (SHARED / "cases").exists(), reason="../shared/cases is absent")
@pytest.mark.parametrize("name", SHARED_FILES)
def test_the_shared_files(name, pocsag):
    printed = [
        (int(line[6 : line.index(":")]), int(line.split()[2]), line.split(":", 4)[4])
        for line in pocsag(SHARED / f"{name}.wav")[0]
    ]
    bare = [(*head, text.replace("<NUL>", "").strip()) for *head, text in printed]
    assert bare == SHARED_FILES[name]


def test_all_rates_or_one(pocsag):
    bauds = (2400, 512, 1200)
    wavfile.write("a.wav", 22050, np.concatenate([samples(PAGE, baud=baud) for baud in bauds]))
    assert pocsag("a.wav") == ([PAGE.line(baud) for baud in bauds], [])
    assert pocsag("a.wav", "--baud", 512)[0] == [PAGE.line(512)]


def test_a_rate_too_low_for_one_baud_leaves_the_others(pocsag):
    wavfile.write("a.wav", 4000, samples(PAGE, rate=4000))
    lines, (warning,) = pocsag("a.wav")
    assert lines == [LINE]
    assert "2400 baud left out" in warning


def test_raw_files_and_their_rates(pocsag):
    samples(PAGE).tofile("a.raw")
    samples(PAGE, rate=48000).tofile("a.dat")
    wavfile.write("a.wav", 8000, samples(PAGE, rate=8000))
    assert pocsag("a.raw") == pocsag("a.dat", "--rate", 48000) == ([LINE], [])
    lines, (warning,) = pocsag("a.wav", "--rate", 48000)
    assert lines == [LINE]
    assert "header says 8000 Hz" in warning


@pytest.mark.parametrize("name", ["a.flac", "a.ogg"])
def test_compressed_audio(name, pocsag):
    soundfile.write(name, samples(PAGE), 22050)
    assert pocsag(name) == ([LINE], [])


def test_channels(pocsag):
    wavfile.write("right.wav", 22050, np.float32(np.outer(samples(PAGE), [0, 1e-4])))
    wavfile.write("opposed.wav", 22050, np.int16(np.outer(samples(PAGE), [1, -1])))
    assert pocsag("right.wav") == pocsag("opposed.wav", "--channel", 2) == ([LINE], [])
    assert "pick one with --channel" in pocsag("opposed.wav")[1][0]


def test_json(pocsag):
    pages = [Page(8, 0, "Gr}~e vom Dach", numeric=False), Page(13, 1), Page(14, 0, "25000"), PAGE]
    samples(*pages)[:-7000].tofile("a.raw")
    text, tone, both, cut = map(json.loads, pocsag("a.raw", "--json", "--charset", "de")[0])
    assert text == {
        "demod_name": "POCSAG1200",
        "address": 8,
        "function": 0,
        "alpha": "Grüße vom Dach",
        "baud": 1200,
        "time": round((576 + 32) / 1200, 3),
        "doubtful": False,
    }
    assert set(tone) == set(text) - {"alpha"}
    assert (both["alpha"], both["numeric"]) == ("R<NUL>", "25000")
    assert cut["doubtful"]
    assert cut["alpha"].endswith("<?>")


def test_modes(pocsag):
    samples(Page(8, 0, "Gate 4 is open", numeric=False)).tofile("a.raw")
    kinds = [pocsag("a.raw", *mode)[0][0].split()[5] for mode in ([], ["--mode", "function"])]
    assert kinds == ["Alpha:", "Numeric:"]


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_every_character_is_safe_in_an_ascii_locale(options):
    sent = samples(Page(8, 3, "".join(ALPHA.glyphs))).tobytes()
    locale = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "PYTHONIOENCODING": ""}
    arguments = ["pocsag", "--charset=DE", "--mode=alpha", *options]
    finished = mbbp_command(*arguments, input=sent, text=False, env={**os.environ, **locale})
    assert (finished.returncode, finished.stderr) == (0, b"")
    line = finished.stdout.decode("ascii").removesuffix("\n")
    assert line.isprintable()
    assert "<SUB><ESC>" in line
    assert "üß<DEL>" in json.loads(line)["alpha"] if options else r"\xfc\xdf<DEL>" in line


@pytest.mark.parametrize("is_wav", [False, True])
def test_a_named_pipe(is_wav, pocsag, tmp_path):
    wavfile.write("a.wav", 22050, samples(PAGE))
    data = (tmp_path / "a.wav").read_bytes()[0 if is_wav else 44 :]
    os.mkfifo("pipe")
    threading.Thread(target=(tmp_path / "pipe").write_bytes, args=[data], daemon=True).start()
    assert pocsag("pipe") == ([LINE], [])


def test_a_pipe_that_is_held_open_gives_each_page_until_ctrl_c():
    with running(PROGRAM, "pocsag", "-", bufsize=0, **PIPES) as process:
        for baud in BAUD_RATES:
            data = samples(PAGE, baud=baud).tobytes()
            for start in range(0, len(data), 1001):
                process.stdin.write(data[start : start + 1001])
            assert next_line(process) == PAGE.line(baud)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 128 + signal.SIGINT
        assert (process.stdout.read(), process.stderr.read()) == (b"", b"mbbp: interrupted\n")


def test_a_closed_output_ends_it_quietly():
    with running(PROGRAM, "pocsag", bufsize=0, **PIPES) as process:
        process.stdout.close()
        process.stdin.write(samples(PAGE, baud=2400).tobytes())
        assert process.wait(60) == 128 + signal.SIGPIPE
        assert process.stderr.read() == b""


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("absent.wav", "No such file"),
        (".", "Is a directory"),
        ("text.wav --rate 8000", "no WAV header"),
        ("text.txt", "give --rate"),
        ("empty.raw", "no samples"),
        ("a.flac --rate 8000", "Format not recognised"),
        ("text.txt --rate 1000", "512 baud needs audio at 1024 Hz"),
        ("text.txt --rate 4000 --baud 2400", "2400 baud needs audio at 4800 Hz"),
        ("text.txt --rate nan", "not nan Hz"),
        ("text.txt --rate 8000 --channel 2", "no channel 2"),
        ("text.txt --charset klingon", r"DE \(german\)"),
    ],
)
def test_bad_input_gets_one_line(arguments, reason, pocsag, tmp_path, capsys):
    files = {"text.wav": "not audio", "text.txt": "not audio", "empty.raw": "", "a.flac": "fLaC.."}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    with pytest.raises(SystemExit, match=rf"^mbbp: .*{reason}.*\Z"):
        pocsag(*arguments.split())
    assert capsys.readouterr() == ("", "")
