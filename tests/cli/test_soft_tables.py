# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft values in a table give the clean file's words, or a message. None is ever shifted."""

import io
import itertools
import re
import warnings

import numpy as np
import pytest
from gnuradio import mbbp
from gnuradio.mbbp.cli import main
from gnuradio.mbbp.cli._streams.source import Source
from gnuradio.mbbp.support.table.options import TableOptions
from trickle import Trickle

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

N = 24
SOFT = np.random.default_rng(1).normal(0, 2, (20, N)).round(3)
KINDS = {"floats": SOFT, "whole": (3 * SOFT).astype(int), "bits": (SOFT > 0).astype(int)}


def read(text, portions=(), length=N, form="text", **options):
    content = text.encode() if isinstance(text, str) else text
    file = io.BufferedReader(Trickle(content, portions) if portions else io.BytesIO(content))
    words = list(Source(file, "in", form, length, True, TableOptions(**options)))
    return np.concatenate(words) if words else np.empty((0, length))


def read_noting(text, *arguments, **options):
    """The words, and the notices in one string."""
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        return read(text, *arguments, **options), "\n".join(str(each.message) for each in notices)


def cells(values, width=N):
    return [list(map(str, row)) for row in values.reshape(-1, width)]


def text_of(rows, gap=","):
    return "".join(gap.join(row) + "\n" for row in rows)


def names(width, stem="llr"):
    return [f"{stem}{j}" for j in range(width)]


def indexed(rows, first=0):
    return [[str(first + i), *row] for i, row in enumerate(rows)]


LAYOUTS = {
    "plain": lambda rows, width: rows,
    "header": lambda rows, width: [names(width), *rows],
    "index": lambda rows, width: indexed(rows),
    "index from 1": lambda rows, width: indexed(rows, 1),
    "both": lambda rows, width: [["Frame", *names(width)], *indexed(rows, 500)],
    "pandas": lambda rows, width: [["", *names(width, "")], *indexed(rows)],
    "remarks": lambda rows, width: [
        ["Nr", *names(width), "Remarks"],
        *([*row, "checked"] for row in indexed(rows)),
    ],
    "units": lambda rows, width: [names(width), ["-"] * max(width, 2), *rows],
}
TITLES = ["", "sep=,\n", "Capture of 2024-03-01, run B,,,\n,,,\n", "# made in Köln\n\nGolay\n"]


def saved(rows, gap, has_commas, quote):
    marked = ([cell.replace(".", ",") if has_commas else cell for cell in row] for row in rows)
    return text_of(([f"{quote}{cell}{quote}" for cell in row] for row in marked), gap)


DIALECTS = [
    (",", False, ""),
    (";", True, ""),
    ("\t", False, ""),
    (",", True, '"'),
    (" ", False, ""),
]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("width", [1, 8, N, 2 * N])
def test_any_layout_gives_the_values(layout, width):
    random = np.random.default_rng(width)
    for (kind, values), dialect in itertools.product(KINDS.items(), DIALECTS):
        if (layout, width, dialect[0]) == ("pandas", 1, " "):
            continue  # without its corner, that header is a lone 0
        rows = LAYOUTS[layout](cells(values, width), width)
        text = random.choice(TITLES) + saved(rows, *dialect)
        expected = 2 * values - 1 if kind == "bits" else values
        # With spaces, pandas's header has no empty corner to tell it from values.
        could_be_data = layout.startswith("index") or (layout, dialect[0]) == ("pandas", " ")
        for portions in ((), random.integers(1, 99, 50).tolist()):
            words, notices = read_noting(text, portions)
            np.testing.assert_array_equal(words, expected, text[:300])
            assert ("passed over" in notices) if could_be_data else not notices, text[:300]


ROWS = cells(SOFT)
COLUMN = cells(SOFT, 1)


@pytest.mark.parametrize(
    "text",
    [
        f"```csv\n{text_of(ROWS)}```\n",
        text_of(ROWS).replace("-", "\uff0d").replace("1", "\uff11"),
        text_of([[*row, ""] for row in ROWS] + [[""] * 25] * 2),
        text_of(["", "", *row] for row in ROWS),
        text_of([*row[:12], "", *row[12:]] for row in ROWS),
        text_of(ROWS, "\t\t"),
        text_of([names(N, "V"), *indexed(ROWS, 1)], " "),
        text_of([names(12, "d") + names(12, "p"), *ROWS]),
        text_of([names(N), *ROWS[:9], names(N), *ROWS[9:]]),
        text_of([["time (s)", "llr"], *([f"{i / 1200}", *row] for i, row in enumerate(COLUMN))]),
        text_of([f"word{i}", *row] for i, row in enumerate(ROWS)),
        text_of([["", *(f"{j}.0" for j in range(N))], *indexed(ROWS)]),
        text_of([names(N, "sample_"), *ROWS]),
        text_of([["When", *names(N)], *(["2024-03-01 12:00:00", *row] for row in ROWS)]),
        "Eb/N0 = 2.5 dB\n" + text_of(COLUMN),
        # Numbers that only flow, as they always could.
        text_of(cells(SOFT, 10)),
        text_of([*row, ""] for row in cells(SOFT, 10)),
        text_of([[";".join(map(",".join, ROWS))]]),
        np.array2string(SOFT, separator=", "),
    ],
    ids=itertools.count(),
)
def test_other_tables(text):
    np.testing.assert_array_equal(read(text), SOFT)


@pytest.mark.parametrize(
    ("rows", "notice"),
    [
        ([names(N, ""), *ROWS], "line 1 is passed over .*--skip-rows 0"),
        ([["0"], *COLUMN], "line 1 is passed over .*--skip-rows 0"),
        ([["Golay"], ["0"], *COLUMN], "line 2 is passed over .*--skip-rows 1"),
        ([["first:", "0.5", "0.25"], *ROWS], "line 1 is passed over"),
        (
            [["t", *names(N), "snr"], *([f"{i / 8}", *r, "2.5"] for i, r in enumerate(ROWS))],
            "column 26 .*--columns",
        ),
        ([[f"{i / 1200}", *row] for i, row in enumerate(COLUMN)], "column 1 .*--columns"),
        ([["llr", "sample"], *(row[::-1] for row in indexed(COLUMN))], "column 2 "),
        ([[f"{i:e}", *row] for i, row in enumerate(ROWS)], "column 1 "),
        ([[f"{7 * i % 20}", *row] for i, row in enumerate(ROWS)], "column 1 "),
    ],
    ids=itertools.count(),
)
def test_what_is_passed_over_and_could_be_data_gets_a_notice(rows, notice):
    words, notices = read_noting(text_of(rows))
    np.testing.assert_array_equal(words, SOFT)
    assert re.match(f"in: .*{notice}", notices)


def test_a_first_row_that_counts_is_data_if_the_user_says_so():
    text = "1,2,3,4,5,6,7\n-3,2,1,-4,2,2,5\n"
    words, notices = read_noting(text, length=7)
    assert (len(words), "--skip-rows 0" in notices) == (1, True)
    assert read(text, length=7, skip_rows=0)[0].tolist() == [1, 2, 3, 4, 5, 6, 7]
    assert read(text, length=7, skip_rows=1).tolist() == [[-3, 2, 1, -4, 2, 2, 5]]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (text_of([["I", "Q"], *cells(SOFT, 2)]), {"columns": "I,Q"}),
        (text_of([["I", "Q"], *([*row, "0.5"] for row in COLUMN)]), {"columns": "1"}),
        (text_of(row[::-1] for row in [names(N), *ROWS]), {"columns": "llr0-llr23"}),
        (text_of([["9", "n/a", *row] for row in ROWS], ";"), {"columns": "3-"}),
        (text_of([["run A", *row] for row in COLUMN]), {"columns": "2", "skip_rows": 0}),
        (text_of([["about 0.5"], *COLUMN]), {"skip_rows": 1}),
        (text_of([ROWS[0], [], ROWS[1], *ROWS]), {"skip_rows": 3}),
        (text_of(ROWS, ":"), {"delimiter": ":"}),
        (saved(ROWS, "\t", True, ""), {"delimiter": "tab"}),
    ],
    ids=itertools.count(),
)
def test_the_options_settle_a_table(text, options):
    for portions in ((), [7] * 99):
        np.testing.assert_array_equal(read(text, portions, form=None, **options), SOFT)


def test_the_delimiter_tells_pairs_from_decimal_commas():
    assert read("3,2\n1,4\n", length=2).tolist() == [[3.2, 1.4]]
    assert read("3,2\n1,4\n", length=2, delimiter=",").tolist() == [[3, 2], [1, 4]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": "2-30"}, "no column '30'; they are 1 to 24"),
        ({"columns": "0"}, "no column '0'"),
        ({"columns": "snr"}, "no column 'snr'"),
        ({"delimiter": ";;"}, "a delimiter is one sign"),
        ({"skip_rows": -1}, "rows to skip must be from 0"),
        ({"skip_rows": 1, "form": "float32"}, "are for a table in text"),
    ],
)
def test_a_wrong_option_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        read(text_of(ROWS), **options)


@pytest.mark.parametrize("gap", [",", ";", "\t", "|", ", "])
def test_rows_that_end_in_a_separator_flow_as_in_the_first_release(gap):
    flat = list(map(str, SOFT.ravel()))
    for width in range(1, 50):
        text = "".join(gap.join([*flat[i : i + width], "\n"]) for i in range(0, len(flat), width))
        words, notices = read_noting(text)
        np.testing.assert_array_equal(words, SOFT)
        if width in (2, 3, 5, 7, 11, 23, 47) and gap != "|":  # which is a border
            assert "a value may be lost" in notices
        assert not notices or width not in (4, 6, 8, 10, 12, N, 2 * N)


@pytest.mark.parametrize("end", ["", "\t"])
@pytest.mark.parametrize("width", range(2, 50))
def test_a_tab_before_each_row_is_an_indent_unless_it_may_be_a_lost_column(width, end):
    flat = list(map(str, SOFT.ravel()))
    lines = ("\t".join(flat[start : start + width]) for start in range(0, len(flat), width))
    text = "".join(f"\t{line}{end}\n" for line in lines)
    may_be = {width + 1, width + 1 + len(end)} & {3, 4, 6, 8, 12, N, 2 * N}
    words, notices = read_noting(text)
    np.testing.assert_array_equal(words, SOFT)
    assert ("a cell is empty, so a value may be lost" in notices) == bool(may_be and width % N)


def test_a_first_row_of_zeros_makes_no_bits_of_the_second():
    assert read(text_of([["0"] * N, ROWS[0]], " ").rstrip())[1].tolist() == SOFT[0].tolist()


def test_erasures_are_no_index_and_no_header():
    punctured = [["0", *row[1:]] for row in ROWS]
    for text in (text_of(punctured), text_of([cell] for row in punctured for cell in row)):
        np.testing.assert_array_equal(read(text), SOFT * (np.arange(N) > 0))
    assert read(text_of([["0"], *COLUMN[1:]]))[0, :2].tolist() == [0, SOFT[0, 1]]


@pytest.mark.parametrize(
    ("thousands", "point", "gap"), [(",", ".", ";"), (".", ",", ";"), ("\xa0", ",", "\t")]
)
def test_marks_of_thousands(thousands, point, gap):
    marks = str.maketrans(",.", thousands + point)
    rows = [[f"{value:,.1f}".translate(marks) for value in row] for row in 1000 * SOFT]
    np.testing.assert_allclose(read(text_of(rows, gap)), 1000 * SOFT)


def test_one_round_value_makes_no_thousands_of_decimal_commas():
    assert read("100;" + ";".join(["98,125"] * 23))[0, 1] == 98.125
    assert read("1,500;" + ";".join(map(str, range(-900, 250, 50))))[0, 0] == 1500


def changed(rows, row, column, cell):
    return [
        [cell if i in np.ravel(row) and j == column else old for j, old in enumerate(cells)]
        for i, cells in enumerate(rows)
    ]


@pytest.mark.parametrize("gap", [",", ";", "\t", '","', ", "])
@pytest.mark.parametrize("layout", ["plain", "header", "index", "pandas"])
def test_an_empty_cell_or_column_is_refused(gap, layout):
    quote = '"' * ('"' in gap)
    places = itertools.product([0, 1, 17, range(20)], [0, 9, N - 1])
    for (row, column), values in itertools.product(places, KINDS.values()):
        rows = LAYOUTS[layout](changed(cells(values), row, column, ""), N)
        text = "".join(f"{quote}{gap.join(row)}{quote}\n" for row in rows)
        # The first release took these separators for gaps between values.
        if layout == "plain" and np.size(row) > 1 and (gap == "\t" or column == N - 1):
            assert "line 1: a cell is empty, so a value may be lost" in read_noting(text)[1]
        else:
            with pytest.raises(ValueError, match=r"in: line \d+: .*(empty|first row|23)"):
                read_noting(text)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (changed(cells(SOFT, 4), 0, 3, ""), "line 1: a cell is empty"),
        (changed(COLUMN, 5, 0, '""'), "line 6: a cell is empty"),
        (changed(indexed(COLUMN), 99, 1, ""), "line 100: a cell is empty"),
        (changed(ROWS, 0, 0, "n/a"), "line 1: 'n/a' is not a number; write the value in its place"),
        (changed(ROWS, 3, 5, "#WERT!"), "line 4: '#WERT!' is not a number"),
        (changed(ROWS, 3, 0, "#####"), "line 4: '#####' is not a number"),
        (changed(COLUMN, 0, 0, "NA"), "line 1: 'NA' is not a number"),
        (changed(COLUMN, 0, 0, "about 0.5"), "line 1: 'about' is not a number"),
        ([names(N), *changed(ROWS, 0, 0, "about 0.5")], "line 2: 'about.* is not a number"),
        (indexed([row[1:] for row in ROWS]), "line 1: a row has 23 values, but a word has 24"),
        ([names(23), *(row[1:] for row in ROWS)], "line 2: a row has 23 values, but a word has 24"),
        ([["I", "Q"], *cells(SOFT, 2)], "line 1: of the columns 'I', 'Q', it is not clear"),
        ([names(N, "tx") + names(N), *cells(SOFT, 48)], "line 1: of the columns 'tx0', 'llr0'"),
        ([names(N)[::-1], *ROWS], "line 1: the column 'llr23' stands before 'llr22'"),
        ([*indexed(ROWS), ["Total", *ROWS[0]]], "line 21: this is not laid out like the first row"),
        ([names(N)], "line 1: 'llr0' is not a number"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_lost_or_unclear_is_named(rows, message):
    with pytest.raises(ValueError, match=f"in: {message}"):
        read_noting(text_of(rows))


def test_the_last_row_may_be_short():
    rows = [*ROWS[:-1], ROWS[-1][:5] + [""] * 19]
    for table in (rows, [["", *names(N)], *indexed(rows)]):
        np.testing.assert_array_equal(read(text_of(table)), SOFT[:-1])
    cut = indexed([*ROWS[:3], ROWS[3][:5]])
    np.testing.assert_array_equal(read_noting(text_of(cut))[0], SOFT[:3])


def test_rows_that_are_nearly_words_still_flow_but_draw_a_warning():
    with pytest.warns(UserWarning, match="a row has 25 values, but a word has 24"):
        np.testing.assert_array_equal(read(text_of(cells(SOFT.ravel()[:475], 25))), SOFT[:19])
    with pytest.warns(UserWarning, match="line 2: this row has 23 values"):
        read(text_of([ROWS[0], ROWS[1][1:], ROWS[2]], " "))


@pytest.mark.parametrize(
    ("rows", "notice"),
    [
        (changed(cells(SOFT, 8), range(60), 7, ""), "line 1: a cell is empty, so a value may be"),
        ([*ROWS[:5], ROWS[5][1:], *ROWS[6:]], "line 6: this row has 23 values, and the first 24"),
        ([["0"], *COLUMN[:-5]], "line 1 is read as an erasure; .* --skip-rows 1"),
    ],
    ids=itertools.count(),
)
def test_numbers_alone_flow_with_a_notice_where_one_may_be_lost(rows, notice):
    words, notices = read_noting(text_of(rows))
    flat = [float(cell) for row in rows for cell in row if cell]
    assert words.ravel().tolist() == flat[: len(flat) // N * N]
    assert re.fullmatch(f"in: {notice}.*", notices)


def test_a_workbook_is_not_taken_for_floats():
    with pytest.raises(ValueError, match="workbook"):
        read(b"PK\3\4" + bytes(range(256)), form=None)


class Live(io.RawIOBase):
    """A pipe that has nothing more to give yet."""

    def __init__(self, text):
        self.content = io.BytesIO(text.encode())

    def readable(self):
        return True

    def readinto(self, buffer):
        return self.content.readinto(buffer) or pytest.fail("the first word was held back")


@pytest.mark.parametrize(
    "text",
    [
        text_of(ROWS[:1]),
        " ".join(ROWS[0]) + " ",
        text_of(COLUMN[:N]),
        text_of(cells(SOFT, 8)[:3]),
        text_of([names(N), ROWS[0]]),
        text_of(cells(KINDS["whole"])[:1]),
        text_of(cells(KINDS["bits"])[:1], ""),
        text_of(cells(KINDS["bits"])[:1], " "),
        text_of([["0"], ["1"]] * 12),
    ],
    ids=itertools.count(),
)
def test_a_live_pipes_first_word_does_not_wait_for_the_second(text):
    assert next(iter(Source(io.BufferedReader(Live(text)), "in", "text", N, True))).shape == (1, N)


def test_both_commands_take_a_spreadsheets_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = mbbp.Code("golay24")
    messages = mbbp.Decoder(code).decode(SOFT).message
    for command, given, result in (
        ("decode", SOFT, messages),
        ("encode", messages, code.encode(messages)),
    ):
        width = given.shape[1]
        table = saved(LAYOUTS["both"](cells(given, width), width), ";", True, "")
        (tmp_path / "in.csv").write_text(f"sep=;\nMesswerte für Golay\n{table}", "cp1252")
        main([command, "golay24", "in.csv", "-o", "out"])
        assert (tmp_path / "out").read_bytes() == result.tobytes()
