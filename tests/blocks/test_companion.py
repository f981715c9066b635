# SPDX-License-Identifier: GPL-3.0-or-later
"""The GRC definitions, through GNU Radio's own compiler."""

import re
import runpy
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pmt
import pytest
import yaml
from channel import assert_same, transmit
from compiler import INSTALLED_BLOCKS, compile_flowgraph, run_grcc
from flowgraphs import run_to_the_end, wait_until
from gnuradio import fec, mbbp
from gnuradio.grc.core.utils import extract_docs
from gnuradio.mbbp.decoding.algorithms import ALGORITHMS, RULES, SCHEDULES
from gnuradio.mbbp.radio.framing import PRESETS
from matrix_writers import WRITERS
from packet_signals import ax100_levels, hdlc_bits, line_levels
from paths import FIXTURES, ROOT

EVERY_BLOCK = FIXTURES / "every_block.grc"
LINK_BLOCKS = FIXTURES / "link_blocks.grc"
SYNC_BLOCKS = FIXTURES / "sync_blocks.grc"
MODEM_BLOCKS = FIXTURES / "modem_blocks.grc"
PACKET_BLOCKS = FIXTURES / "packet_blocks.grc"


def parameters_of(block):
    definition = yaml.safe_load((INSTALLED_BLOCKS / f"{block}.block.yml").read_text())
    return {entry["id"]: entry for entry in definition["parameters"]}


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


def make(path, folder):
    return runpy.run_path(str(compile_flowgraph(path, folder)))[path.stem]()


def build(folder, blocks, connections=()):
    return make(write_flowgraph(folder, blocks, connections), folder)


def chain(*names):
    return [(source, "0", sink, "0") for source, sink in pairwise(names)]


def bits(count):
    return "analog_random_source_x", {"type": "byte", "num_samps": str(count), "repeat": "False"}


BPSK = (
    "digital_chunks_to_symbols_xx",
    {"in_type": "byte", "out_type": "float", "symbol_table": "[-1, 1]", "dimension": "1"},
)


def test_the_drop_downs_hold_what_python_takes():
    for path, text in runpy.run_path(str(ROOT / "scripts/update_grc.py"))["up_to_date"]().items():
        assert path.read_text() == text, "run .venv/bin/python scripts/update_grc.py"
    decoder = parameters_of("variable_mbbp_decoder")
    assert decoder["algorithm"]["options"] == list(ALGORITHMS)
    assert decoder["rule"]["options"] == list(RULES)
    assert decoder["schedule"]["options"] == list(SCHEDULES)
    code = parameters_of("variable_mbbp_code")["code"]
    assert code["options"] == ["custom", "file", *mbbp.CATALOGUE]
    assert parameters_of("mbbp_frame_sync")["framing"]["options"] == [*PRESETS, "custom"]


def docstring_in_companion(definition):
    """What Companion shows below a block's `documentation`. Its loader chooses in this way."""
    block, templates = definition["id"], definition["templates"]
    if "make" in templates:
        found = extract_docs.docstring_from_make(block, templates["imports"], templates["make"])
    else:
        found = extract_docs.docstring_guess_from_key(block)
    return "\n".join(found.values())


@pytest.mark.parametrize("path", sorted(ROOT.glob("grc/*.block.yml")), ids=lambda path: path.name)
def test_a_documentation_tab_says_nothing_twice(path):
    """The docstring describes a block and its arguments. The YAML adds how to use the block."""
    definition = yaml.safe_load(path.read_text())
    notes, docstring = definition["documentation"], docstring_in_companion(definition)
    assert docstring or definition["id"].startswith("variable_")

    def phrases(text):
        words = re.findall(r"\w+", text.lower())
        return {" ".join(words[i : i + 4]) for i in range(len(words) - 3)}

    assert phrases(notes) & phrases(docstring) == set()
    arguments = re.findall(r"\w+", " ".join(re.findall(r"^ +([\w, ]+): ", docstring, re.MULTILINE)))
    labels = [entry["label"] for entry in definition["parameters"] if entry["id"] in arguments]
    assert [label for label in labels if f"{label}: " in notes] == []


def test_the_saved_flowgraphs_have_every_block_with_its_defaults():
    saved = [
        block
        for path in (EVERY_BLOCK, LINK_BLOCKS, SYNC_BLOCKS, MODEM_BLOCKS, PACKET_BLOCKS)
        for block in yaml.safe_load(path.read_text())["blocks"]
        if "mbbp" in block["id"]
    ]
    assert {f"{block['id']}.block.yml" for block in saved} == {
        p.name for p in INSTALLED_BLOCKS.iterdir()
    }
    for block in saved:
        defaults = {key: entry["default"] for key, entry in parameters_of(block["id"]).items()}
        same = all(block["parameters"].get(key, value) == value for key, value in defaults.items())
        assert same or block["name"] == "pager_decoder", block["name"]


def test_the_packet_blocks_of_a_saved_flowgraph_work(tmp_path):
    flowgraph, data = make(PACKET_BLOCKS, tmp_path), b"a frame of twenty bytes"
    flowgraph.symbols.set_data(np.append(line_levels(hdlc_bits([data])), ax100_levels(data)))
    packet = b"Hi" + mbbp.Crc("crc-32").compute(b"Hi").to_bytes(4, "big")
    flowgraph.llrs.set_data(20.0 * np.unpackbits(np.frombuffer(packet, np.uint8)) - 10)
    flowgraph.start()
    wait_until(lambda: flowgraph.frames.num_messages() and flowgraph.packets.num_messages())
    flowgraph.stop()
    flowgraph.wait()
    for store, sent in ((flowgraph.frames, data), (flowgraph.packets, packet)):
        assert bytes(pmt.u8vector_elements(pmt.cdr(store.get_message(0)))) == sent


def test_every_block_of_a_saved_flowgraph_works(tmp_path, capsys):
    flowgraph = make(EVERY_BLOCK, tmp_path)
    flowgraph.run()
    assert flowgraph.definition.code == flowgraph.code == mbbp.Code("golay24")
    assert flowgraph.errors.frames() == 100
    assert flowgraph.errors.frame_errors() < 5
    sent = pmt.to_python(pmt.cdr(flowgraph.packets.get_message(0)))
    assert np.mean((np.array(flowgraph.llrs.data()) > 0) == sent) > 0.98
    assert flowgraph.encoder_object.rate() == 1 / flowgraph.decoder_object.rate() == 2
    assert capsys.readouterr().out.count("POCSAG1200: Address") == 3


def test_the_links_saved_blocks_work(tmp_path):
    flowgraph = make(LINK_BLOCKS, tmp_path)
    run_to_the_end(flowgraph)
    assert bytes(pmt.to_python(pmt.cdr(flowgraph.packets.get_message(0)))) == b"hello"
    link = flowgraph.link
    assert link.code == mbbp.Code("golay24")
    assert (link.samples_per_symbol, link.max_offset, link.list_size) == (4, 0.1, 256)


def test_the_saved_synchronisers_work(tmp_path):
    flowgraph = make(SYNC_BLOCKS, tmp_path)
    run_to_the_end(flowgraph)
    assert flowgraph.frames.num_messages() == 1
    assert len(flowgraph.words.data()) == 99 * 24


def test_the_saved_sweep_works_and_ends(tmp_path):
    flowgraph = make(MODEM_BLOCKS, tmp_path)
    run_to_the_end(flowgraph)
    points = flowgraph.curve.points()
    assert [(point.level, point.frame_errors) for point in points] == [(db, 100) for db in range(5)]
    assert points[-1].fer == pytest.approx(1.9e-3, rel=0.45)


@pytest.mark.parametrize(
    ("fading", "expected"),
    [
        ({"channel": "awgn", "fades": "held"}, ("awgn", None, None, None)),
        ({"channel": "rayleigh", "fades": "held"}, ("rayleigh", None, 12, None)),
        ({"channel": "rician", "fades": "doppler", "k_factor": "knob"}, ("rician", 7, None, 0.01)),
    ],
)
def test_a_sweep_gets_the_settings_that_its_blocks_show(tmp_path, fading, expected):
    path = tmp_path / "my curve.csv"
    blocks = {
        "knob": ("variable", {"value": "2"}),
        "points": ("variable_constellation", {"type": "16qam"}),
        "bits": bits(12_000),
        "encoder": ("mbbp_encoder_bb", {}),
        "mapper": ("mbbp_mapper_bc", {"constellation": "points"}),
        "channel": ("mbbp_channel_cc", {"ebn0_db": "knob", **fading}),
        "demapper": ("mbbp_demapper_cf", {"noise": "given", "noise_variance": "1 / knob"}),
        "decoder": ("mbbp_decoder_fb", {}),
        "curve": ("mbbp_error_curve", {"output": str(path), "gui_hint": "1,0", "errors": "None"}),
    }
    connections = chain("bits", "encoder", "mapper", "channel", "demapper", "decoder")
    connections += [("channel", "1", "demapper", "1"), ("decoder", "0", "curve", "1")]
    flowgraph = build(tmp_path, blocks, [*connections, *chain("bits", "curve")])
    flowgraph.set_knob(7)
    run_to_the_end(flowgraph)
    (point,) = mbbp.load_points(path)
    assert (point.channel, point.k_factor, point.fade_symbols, point.doppler) == expected
    assert (point.level, point.frames, point.modulation[:9]) == (7, 1000, "16 points")
    assert flowgraph.demapper.noise_variance() == 1 / 7


def test_a_custom_framing_gets_its_parameters_and_a_bad_one_says_why(tmp_path):
    framing = "mbbp.Framing('0x5575F5FF77FF', [2, 1, -49], '100', 4)"
    custom = {
        "framing": "custom",
        "sync": "'0x5575F5FF77FF'",
        "take": "[2, 1, -49]",
        "mask": "'100'",
    }
    blocks = {
        "audio": (
            "blocks_vector_source_x",
            {
                "type": "float",
                "vector": f"{framing}.symbols([1, 1, 0]).repeat(3).tolist()",
                "repeat": "False",
            },
        ),
        "finder": ("mbbp_frame_sync", {**custom, "levels": "4", "samples_per_symbol": "3"}),
        "frames": ("blocks_message_debug", {}),
    }
    connections = [*chain("audio", "finder"), ("finder", "out", "frames", "store")]
    flowgraph = build(tmp_path, blocks, connections)
    run_to_the_end(flowgraph)
    assert list(pmt.to_python(pmt.cdr(flowgraph.frames.get_message(0))) > 0) == [1, 1, 0]

    blocks["finder"][1]["mask"] = "'10'"
    with pytest.raises(ValueError, match="mask must have a bit for each of the 3"):
        build(tmp_path, blocks, connections)


def test_a_decoder_definition_works_beside_gnuradios_filters(tmp_path):
    # Their import hides Python's own `filter`.
    blocks = {
        "definition": ("variable_mbbp_decoder", {}),
        "source": ("blocks_null_source", {"type": "float"}),
        "smooth": ("fir_filter_xxx", {"type": "fff", "taps": "[1]"}),
        "decode": ("mbbp_decoder_fb", {"decoder": "definition"}),
        "sink": ("blocks_null_sink", {"type": "byte"}),
    }
    flowgraph = build(tmp_path, blocks, chain("source", "smooth", "decode", "sink"))
    assert flowgraph.definition.code == mbbp.Code("golay24")


def test_a_variable_reaches_the_links_blocks(tmp_path):
    burst = "mbbp.Link(mbbp.Code('golay24'), 6).transmit(b'x')"
    blocks = {
        "samples_per_symbol": ("variable", {"value": "4"}),
        "definition": ("variable_mbbp_decoder", {}),
        "link": (
            "variable_mbbp_link",
            {"code_or_decoder": "definition", "samples_per_symbol": "samples_per_symbol"},
        ),
        "burst": ("blocks_vector_source_x", {"vector": f"{burst}.tolist()", "repeat": "False"}),
        "receiver": ("mbbp_packet_rx", {"link": "link"}),
        "packets": ("blocks_message_debug", {}),
    }
    connections = [*chain("burst", "receiver"), ("receiver", "out", "packets", "store")]
    flowgraph = build(tmp_path, blocks, connections)
    for count, rate in enumerate((4, 6)):
        flowgraph.set_samples_per_symbol(rate)
        flowgraph.burst.rewind()
        run_to_the_end(flowgraph)
        assert flowgraph.packets.num_messages() == count


def test_every_code_in_the_drop_down(tmp_path):
    menu = parameters_of("variable_mbbp_code")["code"]
    path = tmp_path / "my code.alist"
    mbbp.write_alist(path, mbbp.Code("bch(31,21)").parity_check_matrix)
    others = {"custom": "cyclic(31, 0x769)", "file": str(path)}
    blocks = {
        f"code_{i}": ("variable_mbbp_code", {"code": name, **others})
        for i, name in enumerate(menu["options"])
    }
    flowgraph = build(tmp_path, blocks)
    for variable, name, label in zip(blocks, menu["options"], menu["option_labels"], strict=True):
        code = getattr(flowgraph, variable)
        assert code == mbbp.Code("bch(31,21)" if name in others else name)
        assert name in others or label.endswith(f"({code.n},{code.k})")


def test_every_reading_of_a_file(tmp_path):
    bch = mbbp.Code("bch(15,7)")
    checks, generator = bch.parity_check_matrix, bch.generator_matrix
    files = {
        "default": (checks, "commas"),
        "checks": (checks, "mat"),
        "generator": (generator, "npz of csr"),
        "transposed": (checks.T, "market"),
        "transposed_generator": (generator.T, "npy"),
    }
    assert list(files) == parameters_of("variable_mbbp_code")["reading"]["options"]
    blocks = {"code_rm": ("variable_mbbp_code", {"code": "custom", "custom": "rm(2,6)"})}
    for i, (reading, (matrix, form)) in enumerate(files.items()):
        path = tmp_path / f"my code ({i})"
        path.write_bytes(WRITERS[form](matrix))
        settings = {"code": "file", "file": str(path), "reading": reading}
        blocks[f"code_{i}"] = ("variable_mbbp_code", settings)
    flowgraph = build(tmp_path, blocks)
    assert [getattr(flowgraph, name) for name in blocks] == [mbbp.Code("rm(2,6)"), *[bch] * 5]


def test_every_algorithm_gets_just_the_options_that_it_shows(tmp_path, golay):
    general = {"bases": 1, "iterations": 7}
    paper = {**general, "rule": "min-sum", "schedule": "layered"}
    shown = {
        **dict.fromkeys(("nx-s", "nx-fs", "bp", "stacked"), paper),
        **{name: {**paper, "exchange_period": 3} for name in ("x-pa", "x-hr", "x-ic")},
        **{"auto": {"effort": 0}, "cascade": general, "osd": {"order": 0}},
        **{"chase": {"test_bits": 1}, "ml": {}, "hard": {}, "scl": {"list_size": 2}},
    }
    codes = dict.fromkeys(ALGORITHMS, golay) | {
        "scl": mbbp.Code("nr-polar(24,12)"),
        "aed": mbbp.Code("punctured(rm(2,5),1,2,4,8,16,3,12,31)"),
    }
    values = {key: value for options in shown.values() for key, value in options.items()}
    # Those are the algorithms of a release. A newer one shows what its row says.
    for name in ALGORITHMS.keys() - shown.keys():
        offered = set(ALGORITHMS[name].options) - set(ALGORITHMS[name].hidden)
        shown[name] = {key: value for key, value in values.items() if key in offered}
    every = {key: str(value) for key, value in values.items()}
    variables = {algorithm: "by_" + algorithm.replace("-", "_") for algorithm in ALGORITHMS}
    # The variable has the name of a keyword, as a user's is likely to.
    every.update(code="code", min_confidence="min_confidence")
    blocks = {
        variable: ("variable_mbbp_decoder", {"algorithm": algorithm, **every})
        for algorithm, variable in variables.items()
    }
    blocks.update(code=("variable_mbbp_code", {}), min_confidence=("variable", {"value": "0.5"}))
    for name in ("scl", "aed"):
        blocks[f"for_{name}"] = (
            "variable_mbbp_code",
            {"code": "custom", "custom": codes[name].name},
        )
        blocks[f"by_{name}"][1]["code"] = f"for_{name}"
    flowgraph = build(tmp_path, blocks)

    llr = transmit(golay, 1, 50)[1]
    for least in (0.5, 0.9):
        for algorithm, variable in variables.items():
            expected = mbbp.Decoder(
                codes[algorithm], algorithm, min_confidence=least, **shown[algorithm]
            )
            assert_same(getattr(flowgraph, variable).decode(llr), expected.decode(llr))
        flowgraph.set_min_confidence(0.9)

    menu = parameters_of("variable_mbbp_decoder")["algorithm"]
    shows = dict(zip(menu["options"], menu["option_attributes"]["shows"], strict=True))
    chosen = {name: {"algorithm": SimpleNamespace(shows=shows[name])} for name in ALGORITHMS}
    for option in values:
        hide = parameters_of("variable_mbbp_decoder")[option]["hide"].strip("${}")
        visible = {name for name in ALGORITHMS if eval(hide, chosen[name]) != "all"}
        assert visible == {name for name in ALGORITHMS if option in shown[name]}


def test_auto_takes_the_iterations_for_a_product_code_alone(tmp_path):
    product = {"code": "custom", "custom": "product(golay24, golay24)"}
    blocks = {
        "knob": ("variable", {"value": "2"}),
        "square": ("variable_mbbp_code", product),
        "turbo": ("variable_mbbp_decoder", {"code": "square", "iterations": "knob"}),
        "plain": ("variable_mbbp_decoder", {"iterations": "knob"}),
    }
    flowgraph = build(tmp_path, blocks)
    noise = np.random.default_rng(1).normal(0, 3, 576)
    assert flowgraph.turbo.decode(noise).iterations == 2
    flowgraph.set_knob(3)
    assert flowgraph.turbo.decode(noise).iterations == 3
    assert repr(flowgraph.plain) == repr(mbbp.Decoder(mbbp.Code("golay24"), min_confidence=0))

    blocks["knob"][1]["value"] = "0"
    refusal = run_grcc(write_flowgraph(tmp_path, blocks), tmp_path).stdout
    assert "turbo" in refusal and "iterations must be" in refusal and "plain" not in refusal


def test_a_variable_reaches_the_blocks_that_use_it(tmp_path):
    blocks = {
        "knob": ("variable", {"value": "0"}),
        "definition": ("variable_mbbp_decoder", {"min_confidence": "1 - knob"}),
        "bits": bits(1200),
        "encoder": ("mbbp_encoder_bb", {}),
        "bpsk": BPSK,
        "channel": ("mbbp_awgn_channel_ff", {"ebn0_db": "-20 + 32 * knob"}),
        "decoder": ("mbbp_decoder_fb", {"decoder": "definition"}),
        "errors": ("mbbp_error_rate_bf", {"reset_on": "knob"}),
        "valid": ("blocks_vector_sink_x", {"type": "byte"}),
    }
    connections = chain("bits", "encoder", "bpsk", "channel", "decoder", "errors")
    connections += [("bits", "0", "errors", "1"), ("decoder", "1", "valid", "0")]
    flowgraph = build(tmp_path, blocks, connections)
    flowgraph.run()
    assert flowgraph.errors.fer() > 0.9

    flowgraph.set_knob(1)
    flowgraph.bits.rewind()
    flowgraph.run()
    assert (flowgraph.errors.frames(), flowgraph.errors.frame_errors()) == (100, 0)
    assert list(flowgraph.valid.data()) == [0] * 100 + [1] * 100


def test_the_fec_definitions_in_each_stock_block(tmp_path):
    def definitions(name, ndim):
        size = {"words": "5", "ndim": str(ndim), "dim1": "2", "dim2": "2"}
        return {f"{name}_{kind}": (f"mbbp_fec_{kind}", size) for kind in ("encoder", "decoder")}

    blocks = {"bits": bits(1200)}
    blocks["cut"] = ("blocks_stream_to_tagged_stream", {"type": "byte", "packet_len": "120"})
    connections = chain("bits", "cut")
    wrappers = {
        "plain": ("", 0),
        "parallel": ("", 1),
        "tagged": ("_tagged", 0),
        "listed": ("_tagged", 1),
    }
    for name, (form, ndim) in wrappers.items():
        blocks |= definitions(name, ndim)
        for kind in ("encoder", "decoder"):
            parameters = {f"{kind}_list": f"{name}_{kind}", "lentagname": "packet_len"}
            blocks[f"{name}_{kind}_block"] = (f"fec_extended{form}_{kind}", parameters)
        blocks |= {f"{name}_bpsk": BPSK, f"{name}_errors": ("mbbp_error_rate_bf", {})}
        parts = ("encoder_block", "bpsk", "decoder_block", "errors")
        connections += chain("cut", *(f"{name}_{part}" for part in parts))
        connections.append(("bits", "0", f"{name}_errors", "1"))

    flowgraph = build(tmp_path, blocks | definitions("grid", 2), connections)
    flowgraph.run()
    for name in wrappers:
        errors = getattr(flowgraph, f"{name}_errors")
        assert (errors.frames(), errors.bit_errors()) == (100, 0)

    curve = fec.bercurve_generator(flowgraph.grid_encoder, flowgraph.grid_decoder, [0, 1])
    assert len({id(each) for row in curve.decoder_list for each in row}) == 4


def test_a_bad_value_stops_the_compiler_with_the_reason(tmp_path):
    hard = "mbbp.Decoder(mbbp.Code('golay24'), 'hard')"
    reasons = {
        "try bch(31,16)": ("variable_mbbp_code", {"code": "custom", "custom": "bch(31,17)"}),
        "choose a matrix file": ("variable_mbbp_code", {"code": "file"}),
        "bp takes one basis": ("variable_mbbp_decoder", {"algorithm": "bp", "bases": "2"}),
        "min_confidence must be": ("variable_mbbp_decoder", {"min_confidence": "2"}),
        "give the ID of an MBBP Code block": ("mbbp_pdu_encoder", {"code": "'golay24'"}),
        "give the ID of an MBBP Decoder Definition": ("mbbp_decoder_fb", {"decoder": "1"}),
        "a hard decoder gives no LLRs": ("mbbp_decoder_ff", {"decoder": hard}),
        "max_offset is in symbol rates": ("variable_mbbp_link", {"max_offset": "5000"}),
        "give the ID of an MBBP Link block": ("mbbp_packet_rx", {"link": "'golay24'"}),
        "words must be from 1": ("mbbp_fec_decoder", {"words": "0"}),
        "a dimension counts objects": ("mbbp_fec_encoder", {"ndim": "1", "dim1": "0"}),
        "the code rate is k / n": ("mbbp_awgn_channel_ff", {"code_rate": "2"}),
        "give a name in quotes": ("mbbp_mapper_bc", {"constellation": "[1, 2, 3]"}),
        "divide the shift in Hz": ("mbbp_channel_cc", {"fades": "doppler", "doppler": "30"}),
        "list a name in quotes": ("mbbp_error_curve", {"labels": "3"}),
        "at most 2**20 bits": ("mbbp_interleaver_bb", {"depth": "0"}),
        "64 <= window": ("mbbp_llr_scaler_ff", {"window": "1"}),
        "a bit needs two samples": ("mbbp_pocsag_sync", {"sample_rate": "2000"}),
    }
    blocks = {f"bad_{i}": block for i, block in enumerate(reasons.values())}
    compiled = run_grcc(write_flowgraph(tmp_path, blocks), tmp_path)
    assert compiled.returncode != 0
    assert [reason for reason in reasons if reason not in compiled.stdout] == []
