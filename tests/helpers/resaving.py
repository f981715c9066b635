# SPDX-License-Identifier: GPL-3.0-or-later
"""Saves valid files in random other ways. Each reader must give the same values from them all.

usage: .venv/bin/python tests/helpers/resaving.py [INPUTS [SEED]]
"""

import csv
import gzip
import io
import random
import re
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
from gnuradio import mbbp
from gnuradio.mbbp.cli._streams.source import Source
from gnuradio.mbbp.codes.files.formats import read_matrix
from gnuradio.mbbp.codes.files.request import Request
from matrix_writers import TEXT
from paths import FIXTURES
from trickle import Trickle

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
TITLES = [[], [], [["Messwerte für den Code"], []], [["Run of 2024-03-01", "B"]], [["# a comment"]]]


def encoded(text, chance):
    text = text.replace("\n", chance.choice(["\n", "\r\n", "\r"]))
    return (text.rstrip("\r\n") if chance.random() < 0.2 else text).encode(chance.choice(ENCODINGS))


def sheet(rows, chance):
    """The text of a spreadsheet in some country."""
    delimiter, mark = chance.choice([",.", ";,", ";.", "\t.", "\t,", ",,"])
    titles, width = chance.choice(TITLES), len(rows[0])
    text = io.StringIO()
    is_quoted = chance.random() < 0.2 and titles != TITLES[-1]
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=int(is_quoted))
    writer.writerows(title + [""] * (width - len(title)) * (width > 1) for title in titles)
    for row in rows:
        cells = map(str, row)
        writer.writerow(re.sub(r"^(-?\d+)\.(?=[-+\de]+$)", rf"\1{mark}", cell) for cell in cells)
    return text.getvalue()


def table(values, chance):
    """The rows, perhaps under a header, after an index and before remarks."""
    rows = values.tolist()
    stem = chance.choice(["v", "llr_", "bit " if values.shape[1] > 1 else "bit"])
    header = [f"{stem}{j}" for j in range(values.shape[1])] if chance.random() < 0.5 else None
    if chance.random() < 0.5:
        first = chance.choice([0, 1, 100])
        rows = [[first + i, *row] for i, row in enumerate(rows)]
        header = header and [chance.choice(["", "index", "Nr", "Frame"]), *header]
    if header and chance.random() < 0.3:
        rows = [[*row, chance.choice(["ok", "", "see above, twice"])] for row in rows]
        header = [*header, "Remarks"]
    return [header, *rows] if header else rows


def flowing(values, chance):
    """Numbers in lines of any length, as the first release read them."""
    gap = chance.choice([" ", "  ", ",", ", ", ";", "\t", "\t\t", "|", " ; "])
    cells = list(map(str, values.ravel().tolist()))
    if "," not in gap and chance.random() < 0.3:
        cells = [cell.replace(".", ",") for cell in cells]
    start = chance.choice(["", "", " ", "\t"])
    end = chance.choice(["", "", gap, " # a comment"])
    width, spread = chance.randint(1, 50), chance.choice([0, 0, 3])
    lines = []
    while cells:
        count = width + chance.randint(0, spread)
        lines.append(start + gap.join(cells[:count]) + end + "\n")
        del cells[:count]
    return "".join(lines)


def check_values(chance, path):
    length = chance.choice([7, 12, 15, 24, 31])
    noise = np.random.default_rng(chance.getrandbits(32)).normal(
        0, 3, (chance.randint(6, 30), length)
    )
    values = chance.choice([noise.round(3), noise.round(1), noise, 1 * (noise > 0)])
    if chance.random() < 0.4:
        text = flowing(values, chance)
    else:
        text = sheet(table(values.reshape(-1, chance.choice([1, length, length])), chance), chance)
    path.write_bytes(content := encoded(text, chance))
    pipe = Trickle(content, [chance.randint(1, 200) for _ in range(50)])
    with io.BufferedReader(pipe) if chance.random() < 0.5 else path.open("rb") as file:
        found = np.concatenate(list(Source(file, "in.csv", None, length, soft=True)))
    np.testing.assert_array_equal(found, values if values.dtype == float else 2 * values - 1)


def check_matrix(chance, path):
    shape = chance.randint(4, 12), chance.randint(4, 30)
    matrix = np.random.default_rng(chance.getrandbits(32)).integers(0, 2, shape, np.uint8)
    if chance.random() < 0.5:
        text = sheet(table(matrix * chance.choice([1, 1.0]), chance), chance)
    else:
        text = chance.choice([write for form, write in TEXT.items() if form != "full width"])(
            matrix
        )
    path.write_bytes(chance.choice([bytes, bytes, gzip.compress])(encoded(text, chance)))
    np.testing.assert_array_equal(read_matrix(path, Request())[1], matrix)


def check_results(chance, path):
    saved = FIXTURES / "error_rates_1.csv"
    rows = list(csv.reader(saved.read_text().splitlines()))
    order = chance.sample(range(len(rows[0])), len(rows[0]))
    rows = [[row[j] for j in order] for row in rows]
    path.write_bytes(encoded(sheet(rows, chance), chance))
    assert mbbp.load_points(path) == mbbp.load_points(saved)


def resave(inputs, seed):
    chance = random.Random(seed)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        path = Path(folder, "in")
        for check in chance.choices(
            [check_values, check_matrix, check_results], [5, 4, 1], k=inputs
        ):
            try:
                check(chance, path)
            except (AssertionError, ValueError) as error:
                raise AssertionError(
                    f"{check.__name__} failed on {path.read_bytes()!r:.2000}"
                ) from error


if __name__ == "__main__":
    given = [int(float(word)) for word in sys.argv[1:]]
    resave(*given, *(10**5, 1)[len(given) :])
