# SPDX-License-Identifier: GPL-3.0-or-later
"""Includes and imports run one way: a folder uses only those before it in its list."""

import ast
import importlib.util
import re

from paths import ROOT

CPP = [
    "code",
    "simd",
    "decode/engine",
    "decode/algebraic",
    "decode/bp",
    "decode/osd",
    "decode/trellis",
    "decode/soft_output",
    "decode/polar",
    "decode/reed_muller",
    "decode/product",
    "decode/repair",
    "decode",
    "radio",
    "radio/modem",
    "radio/link",
    "radio/sync",
    "radio/packet",
    "sim",
    "blocks",
]
PYTHON = ["support", "codes", "bases", "decoding", "radio", "simulation", "cli"]

LIB = ROOT / "lib"
HEADERS = ROOT / "include" / "gnuradio" / "mbbp"
PACKAGE = ROOT / "python" / "mbbp"

#: The public headers with no source file of their name.
HEADERS_ALONE = {
    "api": "code",
    "code_structure": "code",
    "limits": "code",
    "search_progress": "code",
    "decoder_settings": "decode/engine",
    "packet_receiver": "radio/packet",
}


def cpp_folder(path):
    if path.parent != HEADERS:
        return path.parent.relative_to(LIB).as_posix()
    return HEADERS_ALONE.get(path.stem) or cpp_folder(next(LIB.rglob(f"{path.stem}.cc")))


def includes():
    """(file, the name that it includes), for all of the library."""
    for path in [*LIB.rglob("*.cc"), *LIB.rglob("*.h"), *HEADERS.iterdir()]:
        for name in re.findall(r'^#include ["<](.*)[">]', path.read_text(), re.MULTILINE):
            yield path, name


def imports():
    """(module, the full name that it imports), both within the package. Those in functions too."""
    for path in PACKAGE.glob("*/**/*.py"):
        module = ".".join(path.relative_to(PACKAGE).with_suffix("").parts)
        package = f"gnuradio.mbbp.{module.rpartition('.')[0]}"
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                source = "." * getattr(node, "level", 0) + (getattr(node, "module", "") or "")
                for each in node.names:
                    name = f"{importlib.util.resolve_name(source, package)}.{each.name}".lstrip(".")
                    if name.startswith("gnuradio.mbbp"):
                        yield module, name.removeprefix("gnuradio.mbbp").lstrip(".")


def test_the_lists_hold_every_folder():
    assert {cpp_folder(path) for path, _ in includes()} == set(CPP)
    assert {module.partition(".")[0] for module, _ in imports()} == set(PYTHON)


def test_includes_run_one_way():
    backward = [
        (path.name, name)
        for path, name in includes()
        for included in (LIB / name, ROOT / "include" / name)
        if included.is_file() and CPP.index(cpp_folder(included)) > CPP.index(cpp_folder(path))
    ]
    assert backward == []


def test_only_the_blocks_see_gnuradio():
    seeing = {
        cpp_folder(path) for path, name in includes() if re.match("gnuradio/(?!mbbp)|pmt/", name)
    }
    assert seeing == {"blocks"}


def test_imports_run_one_way_but_for_the_bases_of_a_code():
    # The compiled modules come before every folder, and the package's own names after.
    order = ["_code", "_decoder", "_framing", "_link", "_modem", "_packets", "_simulation"]
    order += ["_blocks", "_environment", "_no_blocks", *PYTHON]

    def rank(name):
        first = name.partition(".")[0]
        return order.index(first) if first in order else len(order)

    backward = [(module, name) for module, name in imports() if rank(name) > rank(module)]
    assert backward == [("codes.code", "bases.choice")]
