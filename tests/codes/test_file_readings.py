# SPDX-License-Identifier: GPL-3.0-or-later
"""A file as checks, as a generator or transposed, and the warnings where another may be meant."""

import pickle
import re
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from gnuradio import mbbp
from matrix_writers import WRITERS, quasi_cyclic, rows
from paths import SHARED

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

CASES = SHARED / "cases" / "matrices"
BCH = mbbp.Code("bch(15,7)")
G, H = BCH.generator_matrix, BCH.parity_check_matrix
REDUNDANT = BCH.bases(1, rows=12)[0]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, matrix, form="alist"):
    Path(name).write_bytes(WRITERS[form](matrix))
    return name


@pytest.mark.parametrize("form", ["alist", "strings", "npy", "market"])
@pytest.mark.parametrize(
    ("name", "matrix"),
    [
        ("{}", H),
        ("checks({})", np.vstack([REDUNDANT] * 2)),
        ("generator({})", G),
        ("transposed({})", REDUNDANT.T),
        ("generator(transposed({}))", G.T),
        ("transposed(generator({}))", G.T),
    ],
)
def test_each_reading_gives_the_code(name, matrix, form):
    name = name.format(write("My Code (copy)", matrix, form))
    code = mbbp.Code(name)
    assert (code, code.name, pickle.loads(pickle.dumps(code))) == (BCH, name, BCH)
    assert mbbp.Code(f"shortened(extended({name}),2)") == BCH.extended().shortened(2)
    assert mbbp.Code(f"product({name},golay23)") == BCH.product(mbbp.Code("golay23"))


def test_a_generator_keeps_its_encoder():
    mixed = np.triu(np.ones((7, 7), np.uint8)) @ G % 2
    code = mbbp.Code(f" Generator ( '{write('a.txt', mixed, 'spaces')}' )")
    np.testing.assert_array_equal(code.encode(np.eye(7)), mixed)


@pytest.mark.parametrize("extra", [1, 8, 30])
def test_a_generators_redundant_rows_are_left_out_with_a_warning(extra):
    sums = np.random.default_rng(extra).integers(0, 2, (extra, 3), np.uint8) @ G[:3] % 2
    redundant = np.vstack([G[:3], sums, G[3:]])
    for name, matrix in (("generator(a)", redundant), ("generator(transposed(a))", redundant.T)):
        write("a", matrix)
        with pytest.warns(UserWarning) as caught:
            np.testing.assert_array_equal(mbbp.Code(name).generator_matrix, G)
        assert "sums of earlier ones are left out, so k is 7" in str(caught[0].message)


@pytest.mark.parametrize(
    ("text", "options", "asks"),
    [
        ("".join(f"{rows([row], ',', ',')}{row.sum()}\n" for row in H), {"columns": "1-15"}, True),
        ("15 7 5\n" + rows(H), {"skip_rows": 1}, True),
        (
            rows([range(14, -1, -1)], cell="c{}".format) + rows(H[:, ::-1]),
            {"columns": "c0-c14"},
            True,
        ),
        (rows(H, ":"), {"delimiter": ":"}, False),
    ],
)
def test_the_options_settle_a_table(text, options, asks):
    Path("a.txt").write_text(text)
    with pytest.raises(ValueError, match=f"--{next(iter(options))[:4]}" if asks else "a.txt"):
        mbbp.Code("a.txt")
    assert mbbp.Code("a.txt", **options) == BCH
    assert mbbp.Code("extended(a.txt)", **options) == BCH.extended()
    with pytest.raises(ValueError, match="are for a table in text"):
        mbbp.Code(write("a.npy", H, "npy"), **options)


def test_the_limits_turn_with_a_transposed_matrix():
    tall = np.vstack([H] * 300)
    for form in ("alist", "strings", "npy"):
        assert mbbp.Code(f"transposed({write('a', tall.T, form)})") == BCH
        with pytest.raises(ValueError, match="2048"):
            mbbp.Code(f"transposed({write('a', tall, form)})")


def test_a_wide_transposed_matrix_of_no_code_is_named():
    with pytest.raises(ValueError, match=r"^a: the parity-check matrix has rank 4"):
        mbbp.Code(f"transposed({write('a', np.tile(np.eye(4, dtype=int), 600), 'npy')})")


def test_a_file_of_both_matrices_gives_either():
    scipy.io.savemat("gen.mat", {"G": G[::-1], "H": H})
    assert mbbp.Code("gen.mat") == BCH
    np.testing.assert_array_equal(mbbp.Code("generator(gen.mat)").generator_matrix, G[::-1])
    scipy.io.savemat("a.mat", {"G": G, "k": 7})
    with pytest.warns(UserWarning, match=r"generator\(a\.mat\) gives a \(15,7\) code"):
        mbbp.Code("a.mat")


@pytest.mark.parametrize(
    ("name", "matrix", "sign", "other"),
    [
        *(
            (name, G, "suggests a generator", "generator({})")
            for name in ("bch_g.alist", "G.txt", "BCH_G", "gen_bch", "BchGen.txt", "bch.gmat")
        ),
        ("bch.alist", REDUNDANT.T, "more rows than columns", "transposed({})"),
        ("BCH_N15_K7.txt", G, "states n = 15 and k = 7", "generator({})"),
        ("n_0015_k_0007.alist", G, "states n = 15 and k = 7", "generator({})"),
        ("mine_15_7.alist", G, "states n = 15 and k = 7", "generator({})"),
        ("N15.alist", REDUNDANT.T, "states n = 15", "transposed({})"),
    ],
)
def test_a_sign_of_another_reading_draws_a_warning_that_names_it(name, matrix, sign, other):
    with pytest.warns(UserWarning, match=sign) as caught:
        code = mbbp.Code(write(name, matrix))
    assert code == mbbp.Code.from_parity_check_matrix(matrix) == mbbp.Code(f"checks({name})")
    (warning,) = caught
    assert f"gives a ({code.n},{code.k}) code, but" in str(warning.message)
    assert f"{other.format(name)} gives a (15,7) code" in str(warning.message)
    assert warning.filename == __file__
    assert mbbp.Code(other.format(name)) == BCH


def test_a_title_is_a_sign_too():
    Path("a.csv").write_text("sep=,\nGenerator matrix\n" + rows(G, ","))
    with pytest.warns(UserWarning, match=r"title suggests a generator matrix; generator\(a"):
        assert mbbp.Code("a.csv")._origins() == ["7 x 15 dense text, read as a parity-check matrix"]
    Path("a.csv").write_text("# The checks, from the generator matrix\n" + rows(H, ","))
    assert mbbp.Code("a.csv") == BCH


def test_a_name_that_no_reading_fits_is_still_reported():
    for reading in ("{}", "generator({})"):
        with pytest.warns(UserWarning, match="its name states n = 31 and k = 16"):
            mbbp.Code(reading.format(write("bch_31_16.txt", H)))


@pytest.mark.parametrize(
    "name",
    [
        *("n_0015_k_0007_gap_02.alist", "golay.txt", "general.txt", "generated.txt", "5G_ldpc.txt"),
        *("802.11g.txt", "EG.txt", "H_8_15.txt", "ldpc_2024_12.txt", "bch15-10.alist", "run_9_2"),
        *("96.33.964", "bch(15,7).txt", "mkmn_15_7_5.txt"),
    ],
)
def test_other_names_draw_none(name):
    Path("gen").mkdir()
    assert mbbp.Code(write(f"gen/{name}", H)) == BCH


def test_a_file_of_no_code_offers_the_readings_that_give_one():
    with pytest.raises(ValueError, match="is it transposed") as refusal:
        mbbp.Code(write("a.alist", H.T))
    offers = re.findall(r"(\S+) gives a \((\d+),(\d+)\)", str(refusal.value))
    assert offers == [
        ("transposed(a.alist)", "15", "7"),
        ("generator(transposed(a.alist))", "15", "8"),
    ]


def test_puncturing_is_not_passed_over_in_silence():
    Path("a.qc").write_text(quasi_cyclic([[0, 1, 2]], 3) + "\n1 1 0\n")
    with pytest.warns(UserWarning, match="line 4 punctures 3 bits"):
        assert mbbp.Code("a.qc").n == 9


def test_a_file_with_the_name_of_a_code_is_read_as_it_was():
    for name in ("rm(2,6)", "transposed(x)"):
        Path(name).write_text(rows(H))
        assert mbbp.Code(name) == BCH


@pytest.mark.parametrize(
    ("name", "kind", "message"),
    [
        ("none.npz", FileNotFoundError, r"none\.npz"),
        ("generator(none.txt)", FileNotFoundError, r"none\.txt"),
        ("generator(golay24)", ValueError, "takes a matrix file, and there is no file 'golay24'"),
        ("checks(generator(a.txt))", ValueError, "read in one way"),
        ("transposed(transposed(a.txt))", ValueError, "read in one way"),
    ],
)
def test_a_wrong_name(name, kind, message):
    with pytest.raises(kind, match=message):
        mbbp.Code(name)


@pytest.mark.skipif(not CASES.exists(), reason=f"there is no {CASES}")
@pytest.mark.parametrize(
    ("name", "n", "k"),
    [
        ("{}/BCH_N31_K16.txt", 31, 16),
        ("{}/POLAR_N64_K32.txt", 64, 32),
        ("{}/mkmn_16_4_6.txt", 16, 4),
        ("{}/N648_R12.qc", 648, 324),
        ("generator({}/Hamming_7_4_g.alist)", 7, 4),
        ("{}/bch15_columns_only.alist", 15, 7),
        ("transposed({}/bch15_rows_first.alist)", 15, 7),
    ],
)
def test_other_peoples_files(name, n, k):
    code = mbbp.Code(name.format(CASES))
    assert (code.n, code.k) == (n, k)
