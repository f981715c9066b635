# SPDX-License-Identifier: GPL-3.0-or-later
"""Any file's name stays text, any standard stream may fail, and each command takes a table."""

import os
import subprocess
from pathlib import Path

import pytest
from command import PROGRAM, mbbp_command, one_line_error
from gnuradio import mbbp
from gnuradio.mbbp.cli import main

CHECKS = "1 1 1 0 1 0 0\n0 1 1 1 0 1 0\n1 1 0 1 0 0 1\n"
QUICK = ["--ebn0", "1", "--errors", "5", "--workers", "1"]

#: Each with its shown form. The word "gen" draws a warning, which names the file too.
NAMES = {
    "gen \x1b[31m\n.txt": r"gen \x1b[31m\n.txt",
    os.fsdecode(b"gen gr\xf6\xdfer.txt"): r"gen gr\xf6\xdfer.txt",
    "gen größer $^$.txt": "gen größer $^$.txt",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", NAMES, ids=["controls", "latin-1", "utf-8"])
def test_a_files_name_stays_text(name, capsys):
    Path(name).write_text(CHECKS)
    main(["codes", name])
    main(["bases", name, "--count", "1", "--plot", "bases.svg"])
    for output in (f"{name}.csv", f"{name}.csv", f"{name}.json", "-"):
        main(["simulate", name, *QUICK, "-o", output])
    main(["plot", f"{name}.csv"])
    for words in (["codes", f"absent {name}"], ["decode", "golay24", f"absent {name}"]):
        with pytest.raises(SystemExit) as refusal:
            main(words)
        assert NAMES[name] in str(refusal.value) and str(refusal.value).isprintable()
    with pytest.raises(SystemExit):
        main(["bases", "golay24", name])
    for printed in capsys.readouterr():
        assert NAMES[name] in printed and printed.replace("\n", "").isprintable()
    for suffix in ("csv", "json"):
        assert mbbp.load_points(f"{name}.{suffix}")[0].code == NAMES[name]


@pytest.mark.parametrize(
    "words",
    [
        "encode golay24",
        "decode golay24",
        "pocsag",
        "send - -o a.cf32",
        "receive - --rate 1e6 -o a",
    ],
)
def test_a_closed_standard_input_gets_one_line(words):
    command = ["sh", "-c", f'"$0" {words} <&-', PROGRAM]
    one_line_error(subprocess.run(command, capture_output=True, text=True, timeout=120))


@pytest.mark.parametrize("words", ["--help", "--version", "decode --help"])
def test_help_to_a_full_disk_gets_one_line(words):
    with Path("/dev/full").open("w") as full:
        failed = mbbp_command(*words.split(), stdout=full)
    assert one_line_error(failed) == "mbbp: No space left on device"


def test_no_notice_joins_the_results_if_standard_error_is_closed():
    command = ["sh", "-c", '"$0" decode "hamming(7)" --output-format text 2>&-', PROGRAM]
    finished = subprocess.run(command, input="1 1 1 1 1 1 1 1\n", capture_output=True, text=True)
    assert (finished.returncode, finished.stdout) == (0, "1111\n")


def test_each_command_takes_the_options_of_a_table(capsys):
    options = ["--delimiter", ":", "--skip-rows", "1", "--columns", "2-"]

    def save(name, text):
        lines = (f"9:{line.replace(' ', ':')}\n" for line in text.splitlines())
        Path(name).write_text("9 9\n" + "".join(lines))

    save("h.txt", CHECKS)
    main(["codes", "h.txt", *options])
    assert capsys.readouterr().out.splitlines()[1].split()[1:3] == ["7", "4"]
    main(["bases", "h.txt", *options])
    assert "n 7, k 4" in capsys.readouterr().out
    main(["simulate", "h.txt", *QUICK, *options, "-o", "a.csv"])
    assert mbbp.load_points("a.csv")[0].counted_bits == 4
    save("b.csv", "code algorithm ebn0_db frames frame_errors\ngolay24 bp 1 10 2")
    main(["plot", "b.csv", *options])
    assert Path("b.png").exists()
    save("m.txt", "1 0 0 0")
    main(["encode", "hamming(7)", "m.txt", *options, "-o", "word.txt"])
    save("w.txt", " ".join(Path("word.txt").read_text().strip()))
    main(["decode", "hamming(7)", "w.txt", *options, "-o", "message.txt"])
    assert Path("message.txt").read_text() == "1000\n"
