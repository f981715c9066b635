# SPDX-License-Identifier: GPL-3.0-or-later
"""Feeds damaged files to the readers, which may raise nothing but ValueError and OSError.

usage: .venv/bin/python tests/helpers/fuzzing.py [INPUTS [SEED]]
"""

import collections
import io
import random
import sys
import warnings

import numpy as np
from gnuradio.mbbp.cli._streams.source import Source
from gnuradio.mbbp.codes.files.formats import SUFFIXES, parse_matrix
from gnuradio.mbbp.codes.files.request import Request
from gnuradio.mbbp.simulation.reading import points_in, read_rows
from gnuradio.mbbp.support.table.options import TableOptions
from gnuradio.mbbp.support.text_file import as_text
from matrix_writers import TEXT, WRITERS, quasi_cyclic, rows
from paths import FIXTURES

JUNK = [
    *(bytes([letter]) for letter in b"0129-+.,;:=eE \t\n\r\"'#%[](){}|&\\\0\x0e\xff"),
    *(b"nan", b"inf", b"1e999", b"9" * 30, b"9" * 5000, b"...", b"H =", b"G:\n", b"```", b'""'),
    *(b"#N/A", b"sep=;\n", b"Total", b"\xff\xff\xff\x7f", b"\xff\xfe", b"\n\n", b"\xef\xbc\x91"),
    *(letter.encode() for letter in "\xb2\xa0\u0663\u2028\x85\x0c\u0130"),
]


def read_matrix(content, chance):
    limits = chance.choice([(), (2048, 16384)])
    request = Request(chance.choice("HHG"), *limits)
    _, matrix = parse_matrix(content, chance.choice(["", *SUFFIXES]), request)
    assert matrix.dtype == np.uint8 and matrix.ndim == 2 and matrix.max() <= 1


def read_values(content, chance):
    length = chance.choice([1, 2, 3, 7, 7, 7, 8, 14])
    form = chance.choice(["text", None])
    for words in Source(io.BufferedReader(io.BytesIO(content)), "in", form, length, soft=True):
        assert words.shape[1] == length


def read_results(content, chance):
    points_in(read_rows(as_text(content), TableOptions(), lambda _: None))


def samples():
    """For each reader, the sound files that are damaged."""
    checks = np.array([[1, 1, 1, 0, 1, 0, 0], [0, 1, 1, 1, 0, 1, 0], [1, 1, 0, 1, 0, 0, 1]])
    matrices = [write(checks.astype(np.uint8)) for write in WRITERS.values()]
    matrices += [(quasi_cyclic([[0, -1, 1, 2], [2, 1, -1, 0]], 3) + "1 1 1 0\n").encode()] * 4
    soft = np.random.default_rng(1).integers(-9, 9, (7, 7))
    forms = ("spaces", "commas", "tabs", "decimal commas", "quoted decimal commas", "a title")
    forms += ("a header", "remarks", "pandas", "r", "set off", "fenced", "matlab's ascii", "list")
    tables = [TEXT[form](each) for form in forms for each in (soft, soft.reshape(-1, 1), checks)]
    tables += ["0\n" + rows(soft.reshape(-1, 1), cell="{}.5".format)]
    results = [(FIXTURES / f"error_rates_1.{kind}").read_bytes() for kind in ("csv", "json")]
    return {
        read_matrix: matrices,
        read_values: [*map(str.encode, tables), WRITERS["npy"](soft)],
        read_results: [results[0][: results[0].index(b"\n", 600)], results[1]],
    }


def damaged(files, chance):
    content = chance.choice(files)
    for _ in range(chance.choice([1, 1, 2, 3, 6])):
        start = chance.randint(0, len(content))
        other = chance.choice(files)
        place = chance.randrange(len(other))
        junk = chance.choice(
            [b"", chance.choice(JUNK), chance.randbytes(1), other[place:][: chance.randint(1, 40)]]
        )
        lost = chance.choice([0, 1, len(junk), len(junk), chance.randint(0, 20), len(content)])
        content = content[:start] + junk + content[start + lost :]
    return content


def fuzz(inputs, seed):
    """How many inputs each reader took, and how many it refused."""
    chance = random.Random(seed)
    files = samples()
    counts = collections.Counter()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        for read in chance.choices(list(files), weights=[6, 3, 1], k=inputs):
            content = damaged(files[read], chance)
            try:
                read(content, chance)
                counts[read.__name__, "read"] += 1
            except (ValueError, OSError):
                counts[read.__name__, "refused"] += 1
            except Exception as error:
                raise AssertionError(f"{read.__name__} failed on {content!r:.2000}") from error
    return counts


if __name__ == "__main__":
    given = [int(float(word)) for word in sys.argv[1:]]
    for (reader, outcome), count in sorted(fuzz(*given, *(10**6, 1)[len(given) :]).items()):
        print(reader, outcome, count)
