# SPDX-License-Identifier: GPL-3.0-or-later
"""mbbp pocsag with the command lines that other programs give multimon-ng."""

import json
import re

import numpy as np
import pytest
from command import mbbp_command, one_line_error
from gnuradio.mbbp.radio.pocsag.protocol import BAUD_RATES, PREAMBLE_BITS, Page
from gnuradio.mbbp.radio.pocsag.transmitter import modulate, transmission

PAGE = Page(8, 0, "Feuer {|} Dach", numeric=False)


def raw(bits, baud=1200):
    return (9000 * modulate(bits, 22_050 / baud)).astype("<i2").tobytes()


ALL_RATES = b"".join(raw(transmission([PAGE]), baud) for baud in BAUD_RATES)


def lines(words, audio=ALL_RATES):
    finished = mbbp_command("pocsag", *words.split(), input=audio, text=False)
    assert finished.returncode == 0
    assert not re.search(b"error|invalid", finished.stderr)  # BOSWatch would give up
    return finished.stdout.decode().splitlines()


@pytest.mark.parametrize(
    ("words", "bauds"),
    [
        ("-q -b1 -c -a POCSAG512 -f alpha -t raw /dev/stdin", [512]),  # PagerMon
        (
            "-a FMSFSK -a POCSAG1200 -a POCSAG2400 -f alpha -t raw /dev/stdin -",
            [1200, 2400],
        ),  # BOSWatch
        ("-s pocsag1200 -v 1 -i -p -n -m -r -f alpha -", [512, 2400]),
        ("-a POCSAG512 -c -a POCSAG2400 -f alpha", [2400]),
    ],
)
def test_the_rates(words, bauds):
    assert lines(words) == [PAGE.line(baud) for baud in bauds]


def test_the_mode_the_charset_and_a_raw_file_of_any_name(tmp_path):
    (tmp_path / "audio").write_bytes(ALL_RATES)
    [line] = lines(f"-a POCSAG512 -C DE -t raw {tmp_path / 'audio'}", b"")
    assert line.endswith("Feuer äöü Dach")
    assert "Numeric:" in lines("-a POCSAG512 -f numeric")[0]


def test_a_label_and_a_timestamp():
    stamp = r"20\d\d-\d\d-\d\d \d\d:\d\d:\d\d"
    [line] = lines("-a POCSAG512 --timestamp --label north")
    assert re.fullmatch(f"north: {stamp}: {re.escape(PAGE.line(512))}", line)
    assert re.fullmatch(stamp, json.loads(lines("-a POCSAG512 --timestamp --json")[0])["timestamp"])


@pytest.mark.parametrize("wrong_bits", [1, 2])
def test_the_limit_on_corrections_and_the_pages_that_are_hidden(wrong_bits):
    tone, bits = Page(14, 1), transmission([PAGE, Page(14, 1)])
    bits[PREAMBLE_BITS + 3 * 32 + 5 * np.arange(1, wrong_bits + 1)] ^= 1
    whole = [PAGE.line(1200), tone.line(1200)]
    assert lines(f"-f alpha -b{wrong_bits}", raw(bits)) == whole
    assert lines(f"-f alpha -b{wrong_bits - 1}", raw(bits)) == [
        whole[0].replace("uer ", "<?>"),
        whole[1],
    ]
    assert lines(f"-f alpha -u -b{wrong_bits - 1}", raw(bits)) == whole[1:]
    assert lines("-f alpha -e", raw(bits)) == whole[:1]


@pytest.mark.parametrize("words", ["-c", "-c -a FLEX"])
def test_no_rate_left_is_refused(words):
    finished = mbbp_command("pocsag", *words.split(), input="")
    finished.stderr = finished.stderr.splitlines()[-1]
    assert "no baud rate is left" in one_line_error(finished)
