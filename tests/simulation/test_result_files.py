# SPDX-License-Identifier: GPL-3.0-or-later
"""Result files: going on from them, guarding them, and reading them after other programs."""

import contextlib
import csv
import dataclasses
import io
import json
import re
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from gnuradio import mbbp
from gnuradio.mbbp.simulation import result_file
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from paths import FIXTURES

#: Written by the first release, with: mbbp simulate golay24 --algorithm bp:rule=min-sum uncoded
#: --ebn0 -0.5 4.25 13 --errors 1200 --frames 2e6 --seed 1 -o FILE. Never write them again.
SAVED = FIXTURES / "error_rates_1"
CSV = SAVED.with_suffix(".csv")


def run(path, code="golay24", algorithms="bp", levels=(2, 3), **options):
    return mbbp.simulate(code, algorithms, levels, output=path, workers=1, **options)


def untimed(points):
    return [dataclasses.replace(point, seconds=0) for point in points]


@pytest.fixture(params=["rates.csv", "rates.json"])
def path(request, tmp_path):
    return tmp_path / request.param


def test_a_file_holds_what_was_returned(path):
    points = run(path, "bch(31,16)", "bp:iterations=5,seed=2", seed=2**64 - 1, seconds=500)
    assert untimed(mbbp.load_points(path)) == untimed(points)
    assert list(path.parent.iterdir()) == [path]


def test_plain_readers_find_the_columns(tmp_path):
    for name in ("a.csv", "a.json"):
        noisy, clean = run(tmp_path / name, levels=[2, 12], frames=5000, seed=3)
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    document = json.loads((tmp_path / "a.json").read_text())
    assert (rows[0]["format_version"], document["format_version"]) == ("1", 1)
    for first, second in (rows, document["points"]):
        assert (first["code"], first["algorithm"], int(first["seed"])) == ("golay24", "bp", 3)
        assert "iterations=100" in first["options"]
        assert float(first["fer"]) == pytest.approx(100 / noisy.frames)
        assert float(first["ber"]) == pytest.approx(noisy.bit_errors / (12 * noisy.frames))
        assert second["fer"] in ("", None)
        assert float(second["fer_high"]) == pytest.approx(clean.fer_high)


def test_a_finished_file_is_not_touched(path):
    first = run(path)
    before = path.read_bytes(), path.stat().st_ino
    assert untimed(run(path)) == untimed(run(path, errors=10)) == untimed(first)
    assert (path.read_bytes(), path.stat().st_ino) == before


def test_a_file_grows_as_if_all_had_been_asked_at_once(path):
    run(path, errors=30, frames=333)
    run(path, algorithms="auto", levels=[1])
    grown = run(path, algorithms=["bp", "nx-fs"], levels=[3, 2, 2.5], errors=150)
    assert untimed(grown) == untimed(run(None, "golay24", ["bp", "nx-fs"], [3, 2, 2.5], errors=150))
    assert [(point.algorithm, point.level) for point in mbbp.load_points(path)] == [
        ("auto", 1),
        *((algorithm, level) for algorithm in ("bp", "nx-fs") for level in (2, 2.5, 3)),
    ]


def test_hard_decisions_by_ebn0_go_on_too(path):
    run(path, channel="bsc", errors=10)
    assert untimed(run(path, channel="bsc")) == untimed(run(None, channel="bsc"))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"seed": 1}, "seed 0, not 1"),
        ({"code": "golay23"}, "code golay24, not golay23"),
        ({"count": "codeword"}, "count message, not codeword"),
        ({"channel": "rayleigh", "algorithms": "auto"}, "channel awgn, not rayleigh"),
        ({"algorithms": {"bp": "bp:iterations=9"}}, "iterations=100.*, not .*iterations=9"),
        ({"algorithms": {"bp": "bp:family=2"}}, "other matrices"),
    ],
)
def test_other_settings_are_refused(path, change, message):
    run(path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=f"{message}.* left as it is"):
        run(path, **change)
    assert path.read_bytes() == before


def test_levels_in_another_unit_are_refused(path):
    run(path, channel="bsc", levels=0.1)
    with pytest.raises(ValueError, match="another unit"):
        run(path, channel="bsc", levels=None, probability=0.1)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: "my thesis\n",
        lambda text: "code,algorithm,frames,frame_errors,my notes\n",
        lambda text: "Figure 3\n" + text,
        lambda text: text[:-40],
        lambda text: text + text,
        lambda text: text.replace("\n", ",note\n"),
        lambda text: text.replace(",100,", ",1.00E+02,"),
        lambda text: text.replace(f",{mbbp.__version__},", ",0.0.1,"),
        lambda text: text.replace(",1\n", ",2\n"),
    ],
)
def test_a_foreign_or_edited_file_is_never_overwritten(tmp_path, spoil):
    path = tmp_path / "rates.csv"
    run(path)
    path.write_text(text := spoil(path.read_text()))
    with pytest.raises(ValueError, match="left as it is"):
        run(path, errors=200)
    assert path.read_text() == text


def test_a_file_that_changes_during_the_run_is_left_alone(path):
    with pytest.raises(OSError, match="another program has changed"):
        run(path, progress=lambda _: path.write_text("another run's"))
    assert path.read_text() == "another run's"


def test_a_link_and_an_empty_file_are_written_through(tmp_path):
    (tmp_path / "real.csv").touch(0o600)
    (tmp_path / "link.csv").symlink_to("real.csv")
    run(tmp_path / "link.csv")
    assert len(mbbp.load_points(tmp_path / "real.csv")) == 2
    assert (tmp_path / "real.csv").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("name", "message"), [("", "folder"), ("no/a.csv", "cannot save"), ("a.png", ".csv or .json")]
)
def test_a_bad_output_is_refused_before_any_work(tmp_path, name, message):
    counted = []
    with pytest.raises((OSError, ValueError), match=message):
        run(tmp_path / name, progress=counted.extend)
    assert not any(point.frames for point in counted)


@pytest.mark.parametrize("suffix", [".csv", ".json"])
def test_the_first_releases_files_open_and_their_seeds_hold(suffix):
    points = mbbp.load_points(SAVED.with_suffix(suffix))
    assert [point.level for point in points] == [-0.5, 4.25, 13] * 2
    assert (points[2].frames, points[2].frame_errors, points[2].stopped) == (2e6, 0, "frames")
    again = run(None, algorithms="uncoded", levels=[-0.5, 4.25], errors=1200, frames=2e6, seed=1)
    for old, new in zip(points[3:], again, strict=False):
        assert (old.frames, old.bit_errors, old.ber) == (new.frames, new.bit_errors, new.ber)


def test_joined_files_load(tmp_path):
    (tmp_path / "both.csv").write_bytes(2 * CSV.read_text().encode("utf-8-sig"))
    assert mbbp.load_points(tmp_path / "both.csv") == 2 * mbbp.load_points(CSV)


def resaved(delimiter=",", number=str, keep=None, **options):
    """The saved file, after a spreadsheet that writes numbers by the given function."""
    rows = list(csv.DictReader(CSV.read_text().splitlines()))
    text = io.StringIO()
    columns = keep or list(rows[0])
    writer = csv.writer(text, delimiter=delimiter, **options)
    writer.writerow(columns)
    for row in rows:
        is_number = {name: re.fullmatch(r"-?\d+(\.\d+)?(e-\d+)?", row[name]) for name in columns}
        writer.writerow(number(row[name]) if is_number[name] else row[name] for name in columns)
    return text.getvalue()


def comma(cell):
    return cell.replace(".", ",").replace("e", "E")


def grouped(cell):
    return f"{int(cell):,}" if cell.isdigit() else cell


SPREADSHEETS = {
    "german": lambda: resaved(";", comma).encode("utf-8-sig"),
    "quoted decimal commas": lambda: resaved(",", comma).encode(),
    "unicode text": lambda: resaved("\t").encode("utf-16"),
    "thousands": lambda: resaved(",", grouped, quoting=csv.QUOTE_ALL).encode(),
    "german thousands": lambda: resaved(
        ";", lambda cell: grouped(cell).translate(str.maketrans(",.", ".,"))
    ).encode(),
    "french": lambda: resaved(
        ";", lambda cell: comma(grouped(cell).replace(",", "\u202f")).replace("-", "\u2212")
    ).encode(),
    "three decimals": lambda: resaved(
        ",", lambda cell: f"{cell}.000" if cell.isdigit() else cell
    ).encode(),
    "title and gaps": lambda: ("sep=;\nMesswerte für Golay;;\n\n" + resaved(";") + ";;;\n").encode(
        "cp1252"
    ),
    "old mac": lambda: resaved(lineterminator="\r").encode(),
    "fenced": lambda: f"```csv\n{resaved()}```\n".encode(),
    "units": lambda: resaved().replace("\r\n", "\r\n,,dB,-" + "," * 29 + "\r\n", 1).encode(),
    "full width": lambda: (
        resaved().replace("-0.5", "\uff0d\uff10.5").replace("awgn", "\uff21WGN.").encode()
    ),
    "padding and colours": lambda: resaved().replace("golay24", "\x1b[1mgolay24\x1b[0m\0").encode(),
    "headings": lambda: resaved().replace("frame_errors", " Frame Errors ").encode(),
}


@pytest.mark.parametrize("form", SPREADSHEETS)
def test_a_spreadsheet_changes_nothing(tmp_path, form):
    (tmp_path / "a.csv").write_bytes(SPREADSHEETS[form]())
    assert mbbp.load_points(tmp_path / "a.csv") == mbbp.load_points(CSV)


def test_a_row_of_totals_is_passed_over_with_a_notice(tmp_path):
    (tmp_path / "a.csv").write_text(resaved() + "Total,,33.5,4147376,4800" + "," * 28)
    with pytest.warns(UserWarning, match="line 8 is passed over as a row of totals"):
        assert mbbp.load_points(tmp_path / "a.csv") == mbbp.load_points(CSV)


def test_the_options_of_a_table_hold_for_results(tmp_path):
    (tmp_path / "a.csv").write_text(resaved("~"))
    assert mbbp.load_points(tmp_path / "a.csv", delimiter="~") == mbbp.load_points(CSV)
    (tmp_path / "a.csv").write_text(f"{HEADER}{HEADER[:-1]},seed\nnew,bp,1,10,2,lucky\n")
    (point,) = mbbp.load_points(tmp_path / "a.csv", skip_rows=1, columns="code-frame_errors")
    assert (point.code, point.frame_errors) == ("new", 2)


@pytest.mark.parametrize("name", ["=1+1", "+x", "-x", "@x", "'=x", "'plain", 'a,b"c'])
def test_a_name_stays_text_in_a_spreadsheet(tmp_path, name):
    code = mbbp.Code.from_parity_check_matrix([[1, 1, 1]], name=name)
    for errors in (10, 20):  # the second goes on from the file
        run(tmp_path / "a.csv", code, {name: "hard"}, [-1], errors=errors)
    (row,) = csv.DictReader((tmp_path / "a.csv").read_text().splitlines())
    assert row["ebn0_db"] == "-1.0"
    assert not re.match("[-+=@]", row["code"]) and not re.match("[-+=@]", row["algorithm"])
    (point,) = mbbp.load_points(tmp_path / "a.csv")
    assert point.code == point.algorithm == name


def test_the_eight_main_columns_are_enough(tmp_path):
    main = ["code", "algorithm", "ebn0_db", "frames", "frame_errors", "bit_errors", "fer", "ber"]
    (tmp_path / "a.csv").write_text(resaved(keep=main[::-1]))
    for few, full in zip(mbbp.load_points(tmp_path / "a.csv"), mbbp.load_points(CSV), strict=True):
        assert (few.fer_high, few.ber) == pytest.approx((full.fer_high, full.ber), nan_ok=True)


def test_an_edited_json_file_with_a_label_from_a_mac(tmp_path):
    text = SAVED.with_suffix(".json").read_text().replace('"uncoded"', '"code\u0301"')
    (tmp_path / "a.json").write_text(f"```json\n// Figure 3\n{text}```\n", "utf-8")
    assert mbbp.load_points(tmp_path / "a.json")[-1].algorithm == "cod\xe9"


def test_rates_in_per_cent(tmp_path):
    (tmp_path / "a.csv").write_text("code;algorithm;probability;frames;frame_errors\na;b;2,5 %;9;1")
    assert mbbp.load_points(tmp_path / "a.csv")[0].probability == 0.025


HEADER = "code,algorithm,ebn0_db,frames,frame_errors\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no column code"),
        ("code,algorithm,ebn0_db,frames\n", "no column frame_errors"),
        (HEADER + "a,bp,1,10,2\na,bp,2,ten,2\n", "line 3: frames must be a number, not 'ten'"),
        (HEADER + "a,bp,1,5,10,2\n", "line 2: 6 cells under 5 columns"),
        (HEADER + "a,bp,1,10", "line 2: 4 cells under 5 columns"),
        (HEADER + "a,bp,1,10,11\n", "11 frame_errors in 10 frames"),
        (HEADER + "a,bp,1,10,-1\n", "whole number"),
        (HEADER + "a,bp,,10,1\n", "neither ebn0_db nor probability"),
        (HEADER + "a,bp,1. Mai,10,1\n", "ebn0_db must be a number"),
        (HEADER + "a,bp,45413,10,1\n", "out of range"),
        (HEADER + "a,größer,1,10,1\n", "line 2: .*save the file as UTF-8"),
        ('{"points": [', "damaged"),
        ('{"points": 3}', 'no list of "points"'),
        ('{"format_version": 2, "points": [{}]}', "later release"),
        ("PK\x03\x04", "save the sheet as CSV"),
    ],
)
def test_a_bad_file_is_refused_with_its_name(tmp_path, text, message):
    (tmp_path / "bad.csv").write_text(text, "cp1252")
    with pytest.raises(ValueError, match=f"bad.csv.*{message}"):
        mbbp.load_points(tmp_path / "bad.csv")


SPLICES = st.tuples(
    st.floats(0, 1),
    st.integers(0, 12),
    st.binary(max_size=4) | st.text('0123456789,;.eE-+"\n[]{}: ', max_size=8).map(str.encode),
)


@settings(
    max_examples=400,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.lists(SPLICES, min_size=1, max_size=3))
def test_a_damaged_file_gives_sound_points_or_a_one_line_error(path, splices):
    content = Path(shutil.copy(SAVED.with_suffix(path.suffix), path)).read_bytes()
    for place, removed, added in splices:
        start = int(place * len(content))
        content = content[:start] + added + content[start + removed :]
    path.write_bytes(content)
    try:
        points = mbbp.load_points(path)
    except ValueError as error:
        assert str(error).startswith(str(path))
        assert "\n" not in str(error)
        return
    for point in points:
        assert 0 <= point.fer_low <= point.fer_high <= 1
        assert not point.ber_low > point.ber_high


def test_of_two_runs_that_save_at_once_one_is_refused(path, monkeypatch):
    """Each has looked at the file before either writes, unless they take turns."""
    write, both = result_file.write_text, threading.Barrier(2)

    def write_together(target, text):
        if "golay24" in text:
            with contextlib.suppress(threading.BrokenBarrierError):
                both.wait(timeout=1)
        write(target, text)

    monkeypatch.setattr(result_file, "write_text", write_together)
    started = threading.Barrier(2)

    def run_one(algorithm):
        waits = iter([started.wait])
        return run(path, algorithms=algorithm, progress=lambda _: next(waits, int)())

    with ThreadPoolExecutor(2) as pool:
        runs = [pool.submit(run_one, algorithm) for algorithm in ("hard", "auto")]
    (done,) = [each for each in runs if not each.exception()]
    (refused,) = [each for each in runs if each.exception()]
    assert "another program has changed" in str(refused.exception())
    assert untimed(mbbp.load_points(path)) == untimed(done.result())
