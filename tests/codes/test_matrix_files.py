# SPDX-License-Identifier: GPL-3.0-or-later
"""Alist files and files of bases."""

import codecs
import json
import pickle
import re
import resource

import numpy as np
import pytest
from gf2 import assert_basis
from gnuradio import mbbp
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from paths import FIXTURES, SHARED

PUBLIC = SHARED / "reference" / "alist"
ALIST = (FIXTURES / "hamming7.alist").read_text()
BASES = (FIXTURES / "hamming7_bases.json").read_text()
COLUMNS_FIRST = "".join(ALIST.splitlines(keepends=True)[:11])
COLUMNS_ALONE = re.sub(r"\A(.*\n.*\n).*\n.*\n", r"\1", COLUMNS_FIRST)
CHECKS = [[1, 1, 1, 0, 1, 0, 0], [0, 1, 1, 1, 0, 1, 0], [1, 1, 0, 1, 0, 0, 1]]

seeded = settings(
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
matrices = arrays(
    np.uint8, st.tuples(st.integers(1, 9), st.integers(2, 12)), elements=st.integers(0, 1)
)
each_format = pytest.mark.parametrize(
    ("text", "read"), [(ALIST, mbbp.read_alist), (BASES, mbbp.load_bases)], ids=["alist", "bases"]
)

SAVED_AS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: re.sub(r"(?<!mbbp) ", "\t", text).encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "one line": lambda text: text.replace("\n", " ").encode(),
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
}
ALIST_SAVED_AS = {
    "unpadded": lambda text: text.replace(" 0", "").encode(),
    "a number to a line": lambda text: text.replace(" ", "\n").encode(),
    "comments": lambda text: ("# H 1\n% 2\n" + text.replace("\n", " // 3\n")).encode(),
    "a latin-1 comment": lambda text: ("# Müller\n" + text).encode("latin-1"),
    "commas": lambda text: text.replace(" ", ",").encode(),
    "a dos end": lambda text: text.encode() + b"\x1a",
}


@pytest.fixture
def file(tmp_path):
    return tmp_path / "My Code.alist"


def test_the_saved_files_open_and_are_written_alike(file):
    code = mbbp.Code(FIXTURES / "hamming7.alist")
    assert code == mbbp.Code("hamming(7)")
    mbbp.write_alist(file, CHECKS)
    assert file.read_text() == ALIST

    bases = mbbp.load_bases(FIXTURES / "hamming7_bases.json")
    assert [basis.shape for basis in bases] == [(3, 7), (7, 7)]
    np.testing.assert_array_equal(bases[0], CHECKS)
    assert mbbp.Decoder(code, "nx-s", bases=bases).decode([1] + [-4] * 6).corrected == 1
    mbbp.save_bases(file, bases)
    assert file.read_text() == BASES


@pytest.mark.parametrize("way", SAVED_AS | ALIST_SAVED_AS)
def test_an_alist_however_it_was_saved(file, way):
    file.write_bytes((SAVED_AS | ALIST_SAVED_AS)[way](ALIST))
    np.testing.assert_array_equal(mbbp.read_alist(file), CHECKS)


@pytest.mark.parametrize("text", [COLUMNS_FIRST, COLUMNS_ALONE, COLUMNS_ALONE.replace(" 0", "")])
def test_an_alist_needs_only_the_lists_of_its_columns(file, text):
    file.write_text(text)
    np.testing.assert_array_equal(mbbp.read_alist(file), CHECKS)
    assert mbbp.Code(file) == mbbp.Code("hamming(7)")
    for damaged in (text.replace("\n3 4\n", "\n3 5\n").replace("4 4 4", "3 5 4"), text[:-8]):
        file.write_text(damaged)
        with pytest.raises(ValueError, match=r"My Code\.alist, line"):
            mbbp.Code(file)


@pytest.mark.parametrize("way", SAVED_AS)
def test_bases_however_they_were_saved(file, way):
    file.write_bytes(SAVED_AS[way](BASES))
    np.testing.assert_array_equal(mbbp.load_bases(file)[0], CHECKS)


@pytest.mark.skipif(not PUBLIC.exists(), reason=f"there is no {PUBLIC}")
@pytest.mark.parametrize(
    ("name", "n", "k", "ones", "is_cyclic"),
    [
        ("BCH_N63_K45", 63, 45, 432, True),
        ("CCSDS_N128_K64", 128, 64, 512, False),
        ("MACKAY_N96_K48", 96, 48, 288, False),
    ],
)
def test_public_files(name, n, k, ones, is_cyclic):
    code = mbbp.Code(str(PUBLIC / f"{name}.alist"))
    assert (code.n, code.k, code.parity_check_matrix.sum()) == (n, k, ones)
    assert bool(code.families()) == is_cyclic
    for basis in code.bases(4):
        assert_basis(basis, code)


def test_a_code_from_a_file_outlives_it(file, golay):
    mbbp.write_alist(file, golay.bases(1)[0])  # with twelve redundant rows
    code, shorter = mbbp.Code(str(file)), mbbp.Code(f"Shortened( {file}, 4 )")
    pickled = pickle.dumps(code)
    assert mbbp.Code(str(file.rename(file.with_name("96.3.963")))) == code
    assert (pickle.loads(pickled), code.name) == (golay, str(file))
    assert shorter == golay.shortened(4)
    with pytest.raises(FileNotFoundError, match=r"My Code\.alist"):
        mbbp.Code(str(file))


@pytest.mark.parametrize(
    ("line", "text", "message"),
    [
        (1, "1000000000 500000000", "line 1: the number of columns must be from 2 to 2048"),
        (1, "7 " + "9" * 30, "line 1: the number of rows must be from 1 to 16384"),
        (1, "7 " + "9" * 5000, "line 1: expected the number of rows"),
        (1, "7 -3", "line 1: expected the number of rows, but found '-3'"),
        (2, "2 4", "line 3: the weight of column 2 must be from 0 to 2, not 3"),
        (4, "4 4 3", "line 4: the weights of the rows add up to 11, but .* to 12"),
        (5, "1 2 3", "line 5: this list has 3 places, but its weight is 2"),
        (6, "1 2 0", "line 6: this list has 2 places, but its weight is 3"),
        (5, "1 4 0", "line 5: a row of column 1 must be from 1 to 3, not 4"),
        (5, "1 1 0", "line 5: column 1 lists a row twice"),
        (5, "1 3.0 0", "line 5: expected a row of column 1, but found '3.0'"),
        (13, "2 3 4 7", "line 13: row 2 lists column 7, which does not list it"),
        (14, "", "line 13: the file ends without a column of row 3"),
        (15, "1 2", "line 15: the matrix is complete, but '1' follows it"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_wrong_line_is_named(file, line, text, message):
    lines = ALIST.split("\n")
    lines[line - 1] = text
    file.write_text("\n".join(lines))
    with pytest.raises(ValueError, match=rf"My Code\.alist, {message}"):
        mbbp.Code(file)


@each_format
def test_a_file_cut_anywhere_is_refused_at_its_end(file, text, read):
    for length in range(len(text.rstrip())):
        file.write_text(text[:length])
        if text[:length].rstrip("0 \n") == COLUMNS_FIRST.rstrip("0 \n"):
            np.testing.assert_array_equal(read(file), CHECKS)  # no list of a row is needed
            continue
        with pytest.raises(ValueError, match=r"My Code\.alist, line \d+: ") as refusal:
            read(file)
        line = int(re.search(r", line (\d+)", str(refusal.value))[1])
        assert 0 <= text.count("\n", 0, length) + 1 - line <= 1


@pytest.mark.parametrize("read", [mbbp.read_alist, mbbp.load_bases])
def test_a_huge_file_is_refused(file, read):
    with file.open("wb") as sparse:
        sparse.truncate((64 << 20) + 1)
    with pytest.raises(ValueError, match="at most 64 MiB"):
        read(file)


def test_a_file_of_no_code_is_named(file):
    mbbp.write_alist(file, np.transpose(CHECKS))
    with pytest.raises(ValueError, match=r"My Code\.alist: .* is it transposed"):
        mbbp.Code(file)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "version 2, but this gr-mbbp reads version 1; upgrade"),
        ({"format": "results"}, "no file of bases"),
        ({"bases": []}, "from 1 to 1024 bases, not 0"),
        ({"bases": [["01"]] * 1025}, "from 1 to 1024 bases, not 1025"),
        ({"bases": [[]] * 5000}, "at most 1024 bases"),
        ({"bases": ["011"]}, "a list of matrices"),
        ({"bases": [["011", "0 1"]]}, "row 1 of basis 0 must be a string of 0 and 1"),
        ({"bases": [["011", "01"]]}, "row 1 of basis 0 has 2 bits, but its first has 3"),
        ({"bases": [["011"], ["01"]]}, "basis 1 has 2 columns, but the first has 3"),
        ({"bases": [["1" * 2049]]}, "1 to 2048 columns"),
    ],
)
def test_wrong_bases_are_refused(file, change, message):
    file.write_text(json.dumps(json.loads(BASES) | change))
    with pytest.raises(ValueError, match=rf"My Code\.alist: .*{message}"):
        mbbp.load_bases(file)


@seeded
@given(matrices)
def test_any_matrix_comes_back(file, matrix):
    mbbp.write_alist(file, matrix)
    np.testing.assert_array_equal(mbbp.read_alist(file), matrix)
    lines = file.read_text().split("\n")
    file.write_text("\n".join(lines[:4] + [re.sub(r"\b0\b", "", line) for line in lines[4:]]))
    np.testing.assert_array_equal(mbbp.read_alist(file), matrix)
    mbbp.save_bases(file, matrix)
    np.testing.assert_array_equal(mbbp.load_bases(file), [matrix])


@each_format
@settings(seeded, max_examples=300)
@given(st.data())
def test_a_damaged_file_is_read_or_refused_by_name(file, text, read, data):
    start = data.draw(st.integers(0, len(text)))
    end = start + data.draw(st.integers(0, 6))
    junk = data.draw(st.binary(max_size=4) | st.text('0129 \n-[]{}",', max_size=4).map(str.encode))
    file.write_bytes(text[:start].encode() + junk + text[end:].encode())
    try:
        result = read(file)
    except ValueError as error:
        assert str(error).startswith(str(file))
    else:
        # An alist says everything twice, so damage in one place cannot change its matrix.
        assert np.array_equal(result, CHECKS) if text == ALIST else result[0].shape[1] == 7


def test_a_failed_write_leaves_the_old_file(file, golay):
    file.write_text(ALIST)
    bases = golay.bases(11)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        with pytest.raises(OSError, match=r"My Code\.alist"):
            mbbp.save_bases(file, bases)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [path.read_text() for path in file.parent.iterdir()] == [ALIST]
