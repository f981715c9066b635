# SPDX-License-Identifier: GPL-3.0-or-later
"""The GRC definitions and the example, through GNU Radio's own compiler."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from channel import assert_same, transmit
from gnuradio import mbbp
from gnuradio.mbbp.algorithms import ALGORITHMS, RULES, SCHEDULES

EXAMPLES = Path(__file__).parents[1] / "examples"
INSTALLED_BLOCKS = Path(mbbp.__file__).parent / "grc"


def options_of(block, parameter):
    definition = yaml.safe_load((INSTALLED_BLOCKS / f"{block}.block.yml").read_text())
    return next(entry["options"] for entry in definition["parameters"] if entry["id"] == parameter)


@pytest.fixture(scope="module")
def grcc(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")  # for the cache of block definitions

    def compile_flowgraph(path, folder):
        return subprocess.run(
            [sys.executable, shutil.which("grcc"), "--output", folder, path],
            env={**os.environ, "HOME": str(home), "GRC_BLOCKS_PATH": str(INSTALLED_BLOCKS)},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    return compile_flowgraph


def write_flowgraph(folder, blocks, connections=()):
    """`blocks` maps a name to the block's id and the parameters that are not its defaults."""
    state = {"state": "enabled", "coordinate": [0, 0], "rotation": 0}
    options = {"id": "trial", "generate_options": "no_gui", "run_options": "run"}
    flowgraph = {
        "options": {"parameters": options, "states": state},
        "blocks": [
            {"name": name, "id": block, "parameters": parameters, "states": state}
            for name, (block, parameters) in blocks.items()
        ],
        "connections": [list(connection) for connection in connections],
        "metadata": {"file_format": 1},
    }
    (folder / "trial.grc").write_text(yaml.safe_dump(flowgraph))
    return folder / "trial.grc"


def build(grcc, folder, blocks, connections=()):
    compiled = grcc(write_flowgraph(folder, blocks, connections), folder)
    assert compiled.returncode == 0, compiled.stdout
    return runpy.run_path(str(folder / "trial.py"))["trial"]()


def test_the_drop_downs_hold_what_python_takes():
    assert options_of("variable_mbbp_decoder", "algorithm") == list(ALGORITHMS)
    assert options_of("variable_mbbp_decoder", "rule") == list(RULES)
    assert options_of("variable_mbbp_decoder", "schedule") == list(SCHEDULES)


def test_every_block_works_with_its_defaults(grcc, tmp_path):
    blocks = {
        "code": ("variable_mbbp_code", {}),
        "definition": ("variable_mbbp_decoder", {}),
        "bits": ("analog_random_source_x", {"type": "byte", "num_samps": "120", "repeat": "False"}),
        "encoder": ("mbbp_encoder_bb", {}),
        "bpsk": ("digital_chunks_to_symbols_xx", {"out_type": "float", "symbol_table": "[-1, 1]"}),
        "decoder": ("mbbp_decoder_fb", {}),
        "errors": ("mbbp_error_rate_bf", {}),
    }
    blocks["bpsk"][1].update(in_type="byte", dimension="1")
    ours = {block for block, _ in blocks.values() if "mbbp" in block}
    assert {f"{block}.block.yml" for block in ours} == {p.name for p in INSTALLED_BLOCKS.iterdir()}

    connections = [
        ("bits", "0", "encoder", "0"),
        ("encoder", "0", "bpsk", "0"),
        ("bpsk", "0", "decoder", "0"),
        ("bits", "0", "errors", "0"),
        ("decoder", "0", "errors", "1"),
    ]
    flowgraph = build(grcc, tmp_path, blocks, connections)
    flowgraph.run()
    assert (flowgraph.errors.frames(), flowgraph.errors.bit_errors()) == (10, 0)
    assert flowgraph.definition.code == flowgraph.code == mbbp.Code("golay24")


def test_every_code_in_the_drop_down(grcc, tmp_path):
    names = options_of("variable_mbbp_code", "code")
    blocks = {
        f"code_{i}": ("variable_mbbp_code", {"code": name, "custom": "cyclic(31, 0x769)"})
        for i, name in enumerate(names)
    }
    flowgraph = build(grcc, tmp_path, blocks)
    for variable, name in zip(blocks, names, strict=True):
        assert getattr(flowgraph, variable) == mbbp.Code(name.replace("custom", "bch(31,21)"))


def test_every_algorithm_gets_just_the_options_that_it_shows(grcc, tmp_path, golay):
    general = {"bases": 1, "iterations": 7}
    paper = {**general, "rule": "min-sum", "schedule": "layered", "exchange_period": 3}
    parameters = {"code": "code", **{option: str(value) for option, value in paper.items()}}
    variables = {algorithm: algorithm.replace("-", "_") for algorithm in ALGORITHMS}
    blocks = {
        variable: ("variable_mbbp_decoder", {"algorithm": algorithm, **parameters})
        for algorithm, variable in variables.items()
    }
    flowgraph = build(grcc, tmp_path, {**blocks, "code": ("variable_mbbp_code", {})})

    llr = transmit(golay, 1, 200)[1]
    for algorithm, variable in variables.items():
        shown = {"auto": {}, "cascade": general}.get(algorithm, paper)
        expected = mbbp.Decoder(golay, algorithm, **shown).decode(llr)
        assert_same(getattr(flowgraph, variable).decode(llr), expected)


@pytest.mark.parametrize(
    ("block", "parameters", "message"),
    [
        ("variable_mbbp_code", {"code": "custom", "custom": "bch(31,17)"}, "try bch(31,16)"),
        ("variable_mbbp_decoder", {"algorithm": "bp", "bases": "2"}, "bp takes one basis"),
    ],
)
def test_a_bad_value_stops_the_compiler_with_the_reason(grcc, tmp_path, block, parameters, message):
    compiled = grcc(write_flowgraph(tmp_path, {"bad": (block, parameters)}), tmp_path)
    assert compiled.returncode != 0
    assert message in compiled.stdout


def test_the_example_gives_the_known_error_rates(grcc, tmp_path):
    compiled = grcc(EXAMPLES / "bpsk_error_rate.grc", tmp_path)
    assert compiled.returncode == 0, compiled.stdout
    command = [sys.executable, tmp_path / "bpsk_error_rate.py", "--ebn0-db=3", "--words=100000"]
    printed = subprocess.check_output(command, text=True, timeout=120)

    assert "100,000 words" in printed
    fer = {name: float(rate) for name, rate in re.findall(r"(\w+) +FER (\S+)", printed)}
    # ML's rate is 1.27e-2, to within 3 %. Some of bp's 7.4e-2 wrong words have right messages.
    assert 1.15e-2 < fer["MBBP"] < 1.3 * 1.27e-2
    assert 5e-2 < fer["bp"] < 7.5e-2
