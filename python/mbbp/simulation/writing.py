# SPDX-License-Identifier: GPL-3.0-or-later
"""Points as CSV and as JSON.

Every row has all the settings. So the CSV is one plain table, and files can be joined.
"""

import csv
import io
import json
import math
import re
from collections.abc import Collection

from .point import Point

#: Raise it if a column changes its meaning, or a seed its noise.
FORMAT_VERSION = 1

#: A spreadsheet runs text that starts so, unless an apostrophe is put before it.
FORMULA = re.compile(r"[\s']*[-+=@]")

#: A file has these only if some point needs them.
SIGNAL_COLUMNS = ("modulation", "k_factor", "fade_symbols", "doppler")

_POINT_COLUMNS = (
    *("code", "algorithm", "ebn0_db", "frames", "frame_errors", "bit_errors", "fer", "ber"),
    *("fer_low", "fer_high", "ber_low", "ber_high", "undetected_errors", "ml_errors"),
    *("mean_iterations", "max_iterations", "frames_per_second", "seconds", "stopped"),
    *("channel", *SIGNAL_COLUMNS, "probability", "count", "counted_bits", "seed"),
    *("error_limit", "frame_limit", "time_limit", "options"),
    *("bit_errors_squared", "total_iterations", "fingerprint", "version"),
)


def as_csv(points: Collection[Point]) -> str:
    columns = _columns(points)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*columns, "format_version"])
    writer.writerows(
        [*map(_cell, _record(point, columns).values()), FORMAT_VERSION] for point in points
    )
    return text.getvalue()


def as_json(points: Collection[Point]) -> str:
    columns = _columns(points)
    records = [_record(point, columns) for point in points]
    return json.dumps({"format_version": FORMAT_VERSION, "points": records}, indent=1) + "\n"


def _columns(points: Collection[Point]) -> list[str]:
    is_plain = all(
        getattr(point, name) == getattr(Point, name) for point in points for name in SIGNAL_COLUMNS
    )
    return [name for name in _POINT_COLUMNS if not (is_plain and name in SIGNAL_COLUMNS)]


def _cell(value: object) -> object:
    is_formula = isinstance(value, str) and FORMULA.match(value)
    return f"'{value}" if is_formula else value


def _record(point: Point, columns: list[str]) -> dict[str, object]:
    record = {}
    for name in columns:
        value = getattr(point, name)
        # What follows from the counts is never read back, so it may be rounded.
        if isinstance(getattr(Point, name, None), property):
            value = None if math.isnan(value) else float(f"{value:.10g}")
        record[name] = value
    return record
