# SPDX-License-Identifier: GPL-3.0-or-later
"""Each format of matrix file gives its matrix, and a bad file gives a plain refusal."""

import gzip
import io
import pickle
import re
import struct
import subprocess
import sys
import zipfile
import zlib

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from gnuradio import mbbp
from gnuradio.mbbp.codes.files.formats import read_matrix
from gnuradio.mbbp.codes.files.request import Request
from matrix_writers import TEXT, WRITERS, market, octave, quasi_cyclic, rows, saved

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

CHECKS = np.array([[1, 1, 1, 0, 1, 0, 0], [0, 1, 1, 1, 0, 1, 0], [1, 1, 0, 1, 0, 0, 1]], np.uint8)
SHIFTS = [[0, -1, 1, 2], [2, 1, -1, 0]]


@pytest.fixture
def read(tmp_path):
    """The file's name says nothing of its format, unless a suffix is given."""

    def matrix_in(content, suffix=""):
        path = tmp_path / f"My Matrix{suffix}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_matrix(path, Request())[1]

    return matrix_in


def random_matrices(count):
    random = np.random.default_rng(1)
    for most in np.geomspace(3, 40, count).astype(int):
        shape = random.integers(1, most), random.integers(2, most + 1)
        yield (random.random(shape) < random.uniform(0.1, 0.9)).astype(np.uint8)


@pytest.mark.parametrize("form", WRITERS)
def test_any_matrix_comes_back(read, form):
    for matrix in random_matrices(40):
        np.testing.assert_array_equal(read(WRITERS[form](matrix)), matrix, strict=True)


@pytest.mark.parametrize("form", TEXT)
def test_text_however_windows_saved_it(read, form):
    text = TEXT[form](CHECKS)
    for content in (
        text.replace("\n", "\r\n").encode("utf-8-sig"),
        text.replace("\n", "\r").encode() + b"\x1a",
        ("\n" + text).encode("utf-16"),
    ):
        np.testing.assert_array_equal(read(content, ".TXT"), CHECKS)


@pytest.mark.parametrize(
    "text",
    [
        "1 1 1 0 1 0 0; 0 1 1 1 0 1 0;\n1 1 0 1 0 0 1",
        "1110100;0111010;1101001",
        '["1110100", "0111010",\n "1101001"]',
        "1110 100\n0111 010\n1101 001\n",
        "1 1 1 0 | 1 0 0\n0 1 1 1 | 0 1 0\n---------------\n1 1 0 1 | 0 0 1\n",
        "[1 1 1 0 ...\n 1 0 0\n 0 1 1 1 0 1 0; 1 1 0 1 0 0 1]",
        "G =\n\n 1 0 0 0 1 0 1\n\nH =\n\n" + rows(CHECKS),
        f"H = matrix(GF(2), {CHECKS.tolist()})",
        f"{CHECKS}\n\nFrom the book (page 3), see [2]\n",
        "3 7\n" + rows(CHECKS),
        "7 4\n" + rows(CHECKS, ""),
        "0,1,2,3,4,5,6\n" + rows(CHECKS, ","),
        "d1 d2 d3 d4 p1 p2 p3\n" + rows(CHECKS),
        "".join(f"check{i + 1}: {rows([row])}" for i, row in enumerate(CHECKS)),
        "".join(f"{i + 1}\t{rows([row], chr(9))}" for i, row in enumerate(CHECKS)),
        "   0  1  2  3  4  5  6\n" + "".join(f"{i}  {rows([r])}" for i, r in enumerate(CHECKS)),
    ],
)
def test_ways_to_type_one(read, text):
    np.testing.assert_array_equal(read(text), CHECKS)


def test_any_quasi_cyclic_matrix_comes_back(read):
    random = np.random.default_rng(2)
    for _ in range(50):
        size = random.integers(2, 12)
        shifts = random.integers(-1, size, (random.integers(1, 5), random.integers(1, 7)))
        identity = np.eye(size, dtype=np.uint8)
        blocks = [[np.roll(identity, shift, 1) * (shift >= 0) for shift in row] for row in shifts]
        np.testing.assert_array_equal(read(quasi_cyclic(shifts, size), ".qc"), np.block(blocks))


def test_blocks_shift_to_the_right(read):
    # From MATLAB's page on ldpcQuasiCyclicMatrix.
    first_row = [1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1]
    for text in (quasi_cyclic(SHIFTS, 3), "4,2,3,\n\n" + rows(SHIFTS, ",") + "\n1,1,1,1\n"):
        assert read(text)[0].tolist() == first_row


@pytest.mark.parametrize("suffix", [".txt", ".qc", ".mat", ".npy", ".mtx"])
def test_an_alist_is_one_under_any_name(read, suffix):
    np.testing.assert_array_equal(read(TEXT["alist"](CHECKS), suffix), CHECKS)


def with_entry(value, kind=float):
    matrix = CHECKS.astype(kind)
    matrix[2, 0] = value
    return matrix


def sparse_file(**changes):
    parts = {"format": "csr", "shape": (2, 3), "data": [1, 1], "indices": [0, 1]}
    return saved(np.savez, **{**parts, "indptr": [0, 1, 2], **changes})


def workbook(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")


BANNER = "%%MatrixMarket matrix coordinate integer general\n"


@pytest.mark.parametrize("entry", ["{:.18e} {:.18e} {:.18e}", "{}.0 {}.0 1.0", "{} {} True"])
def test_matrix_market_however_its_numbers_are_written(read, entry):
    places = np.argwhere(CHECKS) + 1
    entries = "".join(entry.format(row, column, 1) + "\n" for row, column in places)
    np.testing.assert_array_equal(read(f"{BANNER}3.0 7.0 {len(places)}\n{entries}"), CHECKS)


MAT = saved(scipy.io.savemat, {"H": CHECKS})
SPARSE_MAT = saved(scipy.io.savemat, {"H": scipy.sparse.csc_matrix(CHECKS * 1.0)})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", ", line 1: the file ends without a matrix"),
        ("1 0 1\n\n1 1\n", ", line 3: this row has 2 bits, but the first, on line 1, has 3"),
        ("101\n1101\n", ", line 2: this row has 4 bits"),
        ("[[1, 0, 1],\n [1, 1]]", ", line 2: this row has 2 bits"),
        ("1 0 1 1\n1 0 11\n", ", line 2: the bits of this row are not grouped"),
        ("1 0 10 1\n", ", line 1: '10' is not a bit"),
        (rows(with_entry(2)[[1, 0, 2]]), ", line 3: '2' is not a bit"),
        ("1 0 1\n1 -1 0\n", ", line 2: '-1' is not a bit"),
        ("1 0 1\n1 0.5 0\n", ", line 2: '0.5' is not a bit"),
        ("1,0,1\n1,nan,0\n", ", line 2: 'nan' is not a bit"),
        ("1;0;#WERT!\n1;0;#WERT!\n", ", line 1: '#WERT!' is not a bit"),
        ("x 0 1\n1 1 0\n", ", line 1: 'x' is not a bit"),
        ("x 0 1 1 0 1 1\n1 1 0 1 1 0 1\n", ", line 1: 'x' is not a bit"),
        ("O110100\n1101001\n", ", line 1: 'O110100' is not a bit"),
        ("1110100\n110100111010011101O01110100\n", ", line 2: 'O' is not a bit"),
        ("1,,1\n1,,0\n", ", line 1: a cell is empty"),
        (",1,1\n,1,0\n", ", line 1: a cell is empty"),
        ("1\t1\t1\n1\t\t0\n", ", line 2: a cell is empty"),
        ("c0,c1,c2\n1,1,\n1,0,\n", ", line 2: a cell is empty"),
        ("c2,c1,c0\n1,1,0\n", ", line 1: the column 'c2' stands before 'c1'"),
        ("1 1 0\nand then\n1 0 1\n", ", line 2: 'and then' stands between the rows"),
        ("3 7\n" + rows(CHECKS[:2]), ", line 1: this gives the size as 3 and 7"),
        ("7 3 4\n" + rows(CHECKS), ", line 1: these three numbers are no row of bits"),
        ("[[1 0 ... 1]\n [1 1 ... 0]]", ", line 1: '...' is not a bit"),
        ("[[1 0 1]]\n[[1 1 0]]", ", line 1: this is not one matrix in brackets"),
        ("[1 0 1; 1 1 0]\n[1 1 1]", ", line 1: this is not one matrix in brackets"),
        ("[1 0 1; 1 1 0]'", ", line 1: this is not one matrix in brackets and nothing else"),
        ("A = [1 0 1]\nB = [1 1 0]", ": it has several matrices, 'A', 'B', and none is named H"),
        ("1 0 1\nG:\n1 1 0\n", ": a matrix with a name follows one with none"),
        (octave(CHECKS).replace("rows: 3", "rows: 4"), r", line 2: the matrix should be \(4, 7\)"),
        ("4 2 3\n0 -1 1 2\n2 1 -1\n", ", line 3: a row must have 4 blocks, but this one has 3"),
        ("4 2 3\n0 -1 1 3\n", ", line 2: a block's shift must be from -1 to 2, not '3'"),
        ("4 1 3\n0 -1 1 2\n2 1 -1 0\n", ", line 3: the matrix is complete"),
        (BANNER + "% and no more\n", ", line 1: the file ends without the matrix's size"),
        (BANNER + "2 3 1\n1 1 2\n", ": row 1, column 1 holds 2"),
        (BANNER + "2 3 1\n0 1 1\n", ", line 3: this Matrix Market file is damaged"),
        (BANNER + "2 3 2\n1 1 1\n1 1 1\n", ": row 1, column 1 holds 2"),
        (BANNER + "2 3 1\n1 1 1\n2 2 1\n", ", line 4: the file must have 1 entries, not 2"),
        (BANNER + "2 3 1\n1 1 0.5\n", ": row 1, column 1 holds 0.5"),
        (BANNER + "2 3 1\n1 1 1\0\n", ", line 3: this Matrix Market file is damaged"),
        (BANNER + "2 3 1\n1 1 0x1\n", ", line 3: this Matrix Market file is damaged"),
        (BANNER + "2 3 2\n1 1 0,5\n2 2 1\n", ", line 3: an entry must have 3 numbers, not 4"),
        (BANNER + "2 3 2\n1 1.0\n2 2 1\n", ", line 3: an entry must have 3 numbers, not 2"),
        (BANNER.replace("integer", "pattern") + "2 3 1\n1 1 0\n", ", line 3: an entry must have 2"),
        (BANNER + "2 3\n1 1 1\n2 2 1\n", ", line 2: this Matrix Market file is damaged"),
        (BANNER + "[]\n", ", line 2: this Matrix Market file is damaged"),
        (market(CHECKS * 1j), ": the matrix holds complex"),
        (saved(np.save, with_entry(0.5)), ": row 3, column 1 holds 0.5"),
        (saved(np.save, with_entry(256, int)), ": row 3, column 1 holds 256"),
        (saved(np.save, CHECKS[0]), r": an array of the shape \(7,\) is no matrix"),
        (saved(np.save, CHECKS.astype(str)), ": the matrix holds <U"),
        (saved(np.savez, a=CHECKS, b=CHECKS), ": it has several matrices, 'a', 'b'"),
        (saved(workbook), ": this is a workbook"),
        (sparse_file(data=[1, 3]), ": row 2, column 2 holds 3"),
        (sparse_file(indices=[0, 0], indptr=[0, 2, 2]), ": row 1, column 1 holds 2"),
        (sparse_file(indices=[0, 10**9]), ": this sparse matrix is damaged"),
        (sparse_file(indptr=[0, 10**9, 0]), ": this .* is damaged"),
        (saved(scipy.io.savemat, {"H": with_entry(np.nan)}), ": row 3, column 1 holds nan"),
        (saved(scipy.io.savemat, {"A": CHECKS, "B": CHECKS}), ": it has several matrices"),
        (saved(scipy.io.savemat, {"code": {"H": CHECKS}}), ": it has no matrix that is named H"),
        (MAT[:124] + b"\0\2IM", ": files of MATLAB's version 7.3 are not read"),
        # SciPy alone crashes on these: a type that it does not know, and places far outside.
        (MAT[:176] + b"\x0e" + MAT[177:], ": this .mat file is damaged"),
        (SPARSE_MAT[:187] + b"\x70" + SPARSE_MAT[188:], ": this .* is damaged"),
        (SPARSE_MAT[:247] + b"\x70" + SPARSE_MAT[248:], ": this .* is damaged"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "binary",
)
def test_a_bad_file_is_refused_by_name(read, content, message):
    with pytest.raises(ValueError, match=f"My Matrix{message}"):
        read(content)


#: These say where they end, so that no cut leaves a smaller matrix.
WITH_AN_END = ["list", "print", "python", "matlab", "c", "alist", "market", "market's array"]
WITH_AN_END += ["octave's sparse", "octave's integers"]


@pytest.mark.parametrize("form", [*WITH_AN_END, "npy", "npz of csr", "mat, sparse", "gzip"])
def test_a_file_cut_anywhere_is_refused(read, form):
    content = WRITERS[form](CHECKS)
    for length in range(len(content)):
        try:
            matrix = read(content[:length])
        except ValueError as error:
            assert re.search(r"My Matrix, line \d+: " if form in TEXT else "My Matrix", str(error))
        else:  # only what follows the last bracket or bit is lost
            np.testing.assert_array_equal(matrix, CHECKS)
            is_whole = not re.search(rb"[\d\]}]", content[length:])
            lacks_the_rows = form == "alist" and len(content[length:].split()) == CHECKS.sum()
            assert form in TEXT and (is_whole or lacks_the_rows)


def test_dense_text_cut_inside_a_later_row_is_refused(read):
    text = rows(CHECKS)
    for length in range(15, len(text)):
        if length % 14 not in (0, 13):
            with pytest.raises(ValueError, match=f"line {length // 14 + 1}: .*cut short"):
                read(text[:length])


class Trap:
    def __reduce__(self):
        return pytest.fail, ("a pickle was loaded",)


@pytest.mark.parametrize(
    "content",
    [
        saved(np.save, np.array([[Trap()] * 2])),
        saved(np.savez, H=np.array([[Trap()] * 2])),
        sparse_file(data=np.array([Trap()] * 2)),
        pickle.dumps(Trap()),
    ],
    ids=["npy", "npz", "sparse", "pickle"],
)
def test_no_pickle_is_loaded(read, content):
    with pytest.raises(ValueError, match="My Matrix"):
        read(content, ".npy")


def npy_header(shape, kind="<f8"):
    header = {"descr": kind, "fortran_order": False, "shape": shape}
    return saved(np.lib.format.write_array_header_1_0, header)


def deflated_zeros(head, megabytes):
    """The same block over and over, since to pack gigabytes would take seconds."""
    packer = zlib.compressobj()
    start, block = (
        packer.compress(part) + packer.flush(zlib.Z_FULL_FLUSH) for part in (head, bytes(1 << 20))
    )
    return start + block * megabytes


def archive_of(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(f"{name}.npy", content)
    return file.getvalue()


def test_a_small_file_of_a_huge_matrix_is_refused_in_little_memory(tmp_path):
    # A matrix of 3 x 7 whose values claim 2 GB, and have it.
    bomb = deflated_zeros(MAT[128:176] + struct.pack("<2I", 2, 2_000_000_000), 2000)
    sparse = {"format": saved(np.save, "csr"), "shape": saved(np.save, (3, 7))}
    files = {
        "alist": b"2000000 1000000\n",
        "qc": b"24 12 100000000\n-1\n",
        "mtx": (BANNER + "1000000 1000000 1\n1 1 1\n").encode(),
        "entries": (BANNER + "3 7 1000000000000\n").encode(),
        "octave": octave(CHECKS, kind="sparse matrix").replace("rows: 3", "rows: 9999999").encode(),
        "npy": npy_header((10**6, 10**6)),
        "wide items": npy_header((3, 7), "|S500000000"),
        "npz": archive_of(H=npy_header((10**5, 10**5))),
        "sparse shape": sparse_file(shape=(2, 10**12)),
        "sparse data": archive_of(**sparse, data=npy_header((10**9,))),
        "mat": MAT[:160] + struct.pack("<2i", 10**6, 10**6) + MAT[168:],
        "mat bomb": MAT[:128] + struct.pack("<2I", 15, len(bomb)) + bomb,
        "mat 4": struct.pack("<5I", 0, 10**6, 10**6, 0, 2) + b"H\0",
        "gzip": gzip.compress(b"0 " * (1 << 19)) * 2000,
        "a long row": gzip.compress(b"0 " * (1 << 19)) * 60,
        "a long list": gzip.compress(b"[[") + gzip.compress(b"0,\n" * (1 << 18)) * 60,
        "many rows": gzip.compress(b"01\n" * (1 << 18)) * 60,
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    program = """if True:
        import resource, sys
        from gnuradio import mbbp
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
        for name in sys.argv[1:]:
            try:
                mbbp.Code(name)
            except ValueError as error:
                print(error)
    """
    # OpenBLAS reserves address space for each core.
    command = ["env", "OPENBLAS_NUM_THREADS=1", sys.executable, "-c", program, *files]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    limit = "must (be|have) from|at most|over 64 MiB|must have [0-9]+ entries|too many"
    for name, line in zip(files, said.splitlines(), strict=True):
        assert re.match(f"{name}[:,].*({limit})", line)


def test_a_code_is_the_same_from_any_format(tmp_path):
    for form in ("spaces", "npz of csr", "mat"):
        (tmp_path / "matrix").write_bytes(WRITERS[form](CHECKS))
        assert mbbp.Code(tmp_path / "matrix") == mbbp.Code("hamming(7)")
