# SPDX-License-Identifier: GPL-3.0-or-later
"""Every stream block ends, with the right output, whatever the length, the ports and the caps."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pytest
import yaml
from flowgraphs import post, run_to_the_end, sink_for, source_of
from gnuradio import blocks, gr, mbbp
from gnuradio.mbbp import pocsag
from gnuradio.mbbp.radio.pocsag.reader import PageReader
from gnuradio.mbbp.radio.pocsag.synchroniser import Synchroniser
from gnuradio.mbbp.radio.pocsag.transmitter import DEMO_PAGES, modulate, transmission
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st
from packet_signals import ax100_levels, hdlc_bits
from paths import ROOT
from scipy.io import wavfile


@dataclass
class Case:
    block: object
    inputs: list
    #: What each output should give.
    outputs: list
    tolerance: float = 0
    #: Checks what the block gives by other means than its outputs.
    check: Callable = field(default=lambda: None)
    #: Gets the messages of the port "out".
    store: object = None
    #: Makes a block to put before each input.
    tagger: Callable | None = None


def bits(count, seed=1):
    return np.random.default_rng(seed).integers(0, 2, count, np.uint8)


def soft(count):
    return np.random.default_rng(1).normal(2.0 * bits(count) - 1, 0.5).astype(np.float32)


def whole(items, *shape):
    size = np.prod(shape)
    return items[: len(items) // size * size].reshape(-1, *shape)


@cache
def decoder_of(name):
    return mbbp.Decoder(mbbp.Code(name), "osd", order=0, soft_output=True)


def encoder_bb(name, length, _other_length):
    code, given = decoder_of(name).code, bits(length)
    return Case(mbbp.encoder_bb(code), [given], [code.encode(whole(given, code.k))])


def decoder_fb(name, length, _other_length):
    decoder, given = decoder_of(name), soft(length)
    result = decoder.decode(whole(given, decoder.code.n))
    outputs = [result.message, result.valid.astype(np.uint8), result.corrected, result.confidence]
    return Case(mbbp.decoder_fb(decoder), [given], outputs)


def decoder_ff(name, length, _other_length):
    decoder, given = decoder_of(name), soft(length)
    llr = decoder.decode(whole(given, decoder.code.n)).llr
    return Case(mbbp.decoder_ff(decoder, "codeword"), [given], [llr])


def counter_of(k, length, other_length):
    block, inputs = mbbp.error_rate_bf(k), [bits(length), bits(other_length, seed=2)]
    wrong = np.not_equal(*(whole(each[: min(length, other_length)], k) for each in inputs))
    frames = np.arange(1, len(wrong) + 1)
    rates = [errors.cumsum() / frames for errors in (wrong.mean(axis=1), wrong.any(axis=1))]

    def check():
        assert (block.frames(), block.bit_errors()) == (len(wrong), wrong.sum())

    return Case(block, inputs, [each.astype(np.float32) for each in rates], 1e-6, check)


def error_rate_bf(name, length, other_length):
    return counter_of(decoder_of(name).code.k, length, other_length)


def same_as_uncapped(make_block, length):
    """For a block of one float in and one out, whose values have tests of their own."""
    [plain] = run_case(Case(make_block(), [soft(length + 1)], [soft(0)]), outputs=1)
    return Case(make_block(), [soft(length + 1)[:length]], [np.float32(plain[:length])])


def llr_scaler_ff(_name, length, _other_length):
    return same_as_uncapped(mbbp.llr_scaler_ff, length)


def awgn_channel_ff(_name, length, _other_length):
    return same_as_uncapped(lambda: mbbp.awgn_channel_ff(3, 0.5), length)


def audio(length):
    signal = np.resize(modulate(transmission(DEMO_PAGES), 4), length)
    return np.random.default_rng(1).normal(signal, 0.1).astype(np.float32)


def batches_of(samples):
    synchroniser = Synchroniser(4)
    return np.float32(synchroniser.push(samples) + synchroniser.finish())


def pocsag_sync(_name, length, _other_length):
    return Case(pocsag.sync(4800, 1200), [audio(length)], [batches_of(audio(length))], 1e-3)


@cache
def many_batches():
    return batches_of(audio(40_000))


def pocsag_pages(_name, length, other_length):
    llr = many_batches().ravel()[: length // 4]
    result = decoder_of("pocsag").decode(whole(llr, 32))
    inputs = [llr, result.message.ravel()[: other_length // 4], result.confidence]
    shapes = [(16, 32), (16, 21), (16,)]
    reader, written = PageReader(), []
    batches = zip(*map(lambda items, shape: whole(items, *shape), inputs, shapes), strict=False)
    expected = [page.line(1200) for batch in batches for page in reader.read(*batch)]

    def check():
        assert written == expected

    return Case(pocsag.pages(1200, written.append), inputs, [], check=check)


def pocsag_source(_name, length, _other_length):
    samples = (8_000 * audio(length + 1)).astype(np.int16)  # a file without audio is refused
    with tempfile.NamedTemporaryFile(suffix=".wav") as file:
        wavfile.write(file.name, 4800, samples)
        return Case(pocsag.source(file.name), [], [np.float32(samples / 32_768)], 1e-4)


def packet_tx(name, length, _other_length):
    link = mbbp.Link(decoder_of(name))
    packets = [bytes(1 + size % 100) for size in range(length // 100 % 5)]
    block = mbbp.packet_tx(link)
    post(block, packets)
    return Case(
        block, [], [np.concatenate([np.zeros(0, np.complex64), *map(link.transmit, packets)])]
    )


def packet_rx(name, length, _other_length):
    link = mbbp.Link(decoder_of(name))
    samples = np.resize(link.transmit(b"again"), length)
    block, store = mbbp.packet_rx(link), blocks.message_debug()

    def check():
        assert store.num_messages() == len(link.receive(samples))

    return Case(block, [samples], [], check=check, store=store)


def word_sync_ff(name, length, _other_length):
    code = decoder_of(name).code
    words = code.encode(whole(bits(length * code.k // code.n + code.k), code.k))
    given = np.float32(2.0 * words - 1).ravel()[:length]
    [plain] = run_case(Case(mbbp.word_sync_ff(code), [given], [given]), outputs=1)
    assert len(plain) == length // code.n * code.n or length < 40 * code.n
    return Case(mbbp.word_sync_ff(code), [given], [given[: len(plain)]])


def frame_sync(_name, length, _other_length):
    symbols = np.resize(mbbp.Framing.preset("ax100").symbols(np.zeros(24)), length)
    store = blocks.message_debug()

    def check():
        assert store.num_messages() == length // 56

    return Case(mbbp.frame_sync("ax100"), [symbols], [], check=check, store=store)


def deframer(block, packet, length):
    """The stream ends with a whole packet, unless it is shorter than one."""
    store, count = blocks.message_debug(), length // len(packet)
    symbols = np.float32(np.tile(packet, count) if count else packet[: length // 2])

    def check():
        assert store.num_messages() == count

    return Case(block, [symbols], [], check=check, store=store)


def hdlc_deframer(_name, length, _other_length):
    packet = 2 * hdlc_bits([bytes(range(20))], before=1, after=1) - 1
    return deframer(mbbp.hdlc_deframer(nrzi=False), packet, length)


def ax100_deframer(_name, length, _other_length):
    return deframer(mbbp.ax100_deframer(), ax100_levels(b"packet"), length)


def aligning_counter(name, length, other_length):
    k = decoder_of(name).code.k
    block, sent, decoded = mbbp.error_rate_bf(k, align=True), bits(40_000), bits(40_000)
    frames = min(length, other_length) // k if min(length, other_length) >= 64 else 0

    def check():
        assert (block.frames(), block.bit_errors()) == (frames, 0)

    inputs = [sent[:length], decoded[:other_length]]
    return Case(block, inputs, [np.zeros(frames, np.float32)] * 2, check=check)


def modulation_for(name):
    return ["bpsk", "8psk", "16qam", "64qam"][len(name) % 4]


def symbols(count):
    return soft(2 * count).view(np.complex64)


def mapper_bc(name, length, _other_length):
    expected = mbbp.map_bits(bits(length), modulation_for(name))
    return Case(mbbp.mapper_bc(modulation_for(name)), [bits(length)], [expected])


def demapper_cf(name, length, other_length):
    modulation, count = modulation_for(name), min(length, other_length)
    inputs = [symbols(length), symbols(other_length)[::-1]]
    expected = mbbp.demap(inputs[0][:count], modulation, 0.5, inputs[1][:count])
    return Case(mbbp.demapper_cf(modulation, 0.5), inputs, [expected])


def estimating_demapper(name, length, other_length):
    modulation, inputs = modulation_for(name), [symbols(length), symbols(other_length)[::-1]]
    [plain] = run_case(Case(mbbp.demapper_cf(modulation), inputs, [soft(0)]), outputs=1)
    assert len(plain) == mbbp.demap(symbols(min(length, other_length)), modulation, 1).size
    return Case(mbbp.demapper_cf(modulation), inputs, [np.float32(plain)])


def channel_cc(_name, length, _other_length):
    def make():
        return mbbp.channel_cc([1, 2], channel="rayleigh", stretch=1000)

    longer = symbols(length + 1)
    plain = run_case(Case(make(), [longer], [symbols(0)] * 2), outputs=2)
    return Case(make(), [longer[:length]], [np.complex64(each)[:length] for each in plain])


def error_curve(name, length, other_length):
    code = decoder_of(name).code
    block, frames = mbbp.error_curve(code), min(length, other_length) // code.k

    def check():
        assert [point.frames for point in block.points()] == [frames] * (frames > 0)

    inputs = [bits(40_000)[:length], bits(40_000)[:other_length]]
    return Case(
        block,
        inputs,
        [],
        check=check,
        tagger=lambda: blocks.stream_to_tagged_stream(1, 1, 7, "ebn0_db"),
    )


def interleaver_order(code):
    case = Case(mbbp.deinterleaver_ff(code, 41), [np.arange(41 * code.n, dtype="f")], [soft(0)])
    return np.int32(run_case(case, outputs=1)[0])


def interleaver_bb(name, length, _other_length):
    code = decoder_of(name).code
    filled = np.pad(bits(length), (0, -length % (41 * code.n))).reshape(-1, 41 * code.n)
    expected = filled[:, np.argsort(interleaver_order(code))]
    return Case(mbbp.interleaver_bb(code, 41), [bits(length)], [expected])


def deinterleaver_ff(name, length, _other_length):
    code = decoder_of(name).code
    expected = whole(soft(length), 41 * code.n)[:, interleaver_order(code)]
    return Case(mbbp.deinterleaver_ff(code, 41), [soft(length)], [expected])


#: For each block, the numbers of outputs that can be connected.
PORTS = {
    encoder_bb: [1],
    decoder_fb: [1, 2, 3, 4],
    decoder_ff: [1],
    error_rate_bf: [0, 1, 2],
    llr_scaler_ff: [1],
    awgn_channel_ff: [1],
    mapper_bc: [1],
    channel_cc: [1, 2],
    demapper_cf: [1],
    error_curve: [0],
    interleaver_bb: [1],
    deinterleaver_ff: [1],
    packet_tx: [1],
    packet_rx: [0],
    word_sync_ff: [1],
    frame_sync: [0],
    hdlc_deframer: [0],
    ax100_deframer: [0],
    pocsag_sync: [1],
    pocsag_pages: [0],
    pocsag_source: [1],
}


def run_case(case, outputs, cap=None, cap_before=None, most_items=None):
    """Returns what came out."""
    flowgraph = gr.top_block()
    for port, items in enumerate(case.inputs):
        source = source_of(items)
        if cap_before:
            source.set_max_output_buffer(cap_before)
        flowgraph.connect(source, *([case.tagger()] if case.tagger else []), (case.block, port))
    sinks = [sink_for(items.dtype.type) for items in case.outputs[:outputs]]
    for port, sink in enumerate(sinks):
        flowgraph.connect((case.block, port), sink)
    if case.store:
        flowgraph.msg_connect(case.block, "out", case.store, "store")
    if cap and outputs:
        case.block.set_max_output_buffer(cap)
    if most_items and not isinstance(case.block, gr.hier_block2):
        case.block.set_max_noutput_items(most_items)
    run_to_the_end(flowgraph, seconds=20)
    return [sink.data() for sink in sinks]


def check_case(case, outputs, **caps):
    for got, expected in zip(run_case(case, outputs, **caps), case.outputs[:outputs], strict=True):
        np.testing.assert_allclose(got, expected.ravel(), case.tolerance, case.tolerance)
    case.check()


def test_every_stream_block_is_listed_with_its_optional_ports():
    found = {}
    for path in ROOT.glob("grc/*.block.yml"):
        block = yaml.safe_load(path.read_text())
        inputs, outputs = (
            [port for port in block.get(side, []) if port.get("domain") != "message"]
            for side in ("inputs", "outputs")
        )
        if inputs or outputs:
            required = sum(not port.get("optional") for port in outputs)
            found[block["id"]] = list(range(required, len(outputs) + 1))
    assert found == {f"mbbp_{make.__name__}": counts for make, counts in PORTS.items()}


# Less than a word or two, and up to several buffers.
LENGTHS = st.integers(0, 300) | st.integers(0, 40_000)
CAPS = st.none() | st.sampled_from([1, 8192]) | st.integers(1, 3_000)


@pytest.mark.parametrize(
    ("make", "outputs"),
    [(make, count) for make, counts in PORTS.items() for count in counts]
    + [(aligning_counter, count) for count in PORTS[error_rate_bf]]
    + [(estimating_demapper, 1)],
)
# Not shrunk, since each try would wait for its timeout.
@settings(
    max_examples=40,
    deadline=None,
    derandomize=True,
    database=None,
    phases=[Phase.explicit, Phase.generate],
)
@example(name="golay24", length=0, other_length=None, caps={})
@example(name="golay24", length=40_000, other_length=None, caps={"cap": 1, "cap_before": 1})
@given(
    name=st.sampled_from(["hamming(7)", "bch(15,7)", "golay24", "qr(97)", "bch(127,64)"]),
    length=LENGTHS,
    other_length=st.none() | LENGTHS,
    caps=st.fixed_dictionaries({"cap": CAPS, "cap_before": CAPS, "most_items": CAPS}),
)
def test_a_finite_stream_ends_with_all_its_output(make, outputs, name, length, other_length, caps):
    case = make(name, length, length if other_length is None else other_length)
    check_case(case, outputs, **caps)


@pytest.mark.parametrize(("k", "length"), [(12, 125), (49, 49), (7, 6), (1, 1), (70_000, 140_001)])
@pytest.mark.parametrize("outputs", [0, 1])
def test_the_error_counter_ends_at_any_frame_size(k, length, outputs):
    check_case(counter_of(k, length, length), outputs)
