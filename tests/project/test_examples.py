# SPDX-License-Identifier: GPL-3.0-or-later
"""The example flowgraphs, compiled by grcc and run."""

import ast
import os
import pty
import re
import subprocess
import sys

import numpy as np
import pytest
import yaml
from command import printed_by, running, wait_for
from compiler import compile_flowgraph, needs
from ether import Ether
from gnuradio import mbbp
from gnuradio.mbbp.radio.pocsag.transmitter import DEMO_PAGES, demo_signal
from packet_signals import ax25_audio, ax25_frame, ax100_levels
from paths import ROOT
from radios import listening, needs_drivers
from scipy.io import wavfile

EXAMPLES = ROOT / "examples"
TEXT = "Grüße: a text that is too long for one packet of 32 bytes, or for two."


def output_of(program, *arguments, **options):
    command = [sys.executable, program, *arguments]
    return subprocess.check_output(command, text=True, timeout=200, **options)


def test_bp_against_mbbp(tmp_path):
    program = compile_flowgraph(EXAMPLES / "bpsk_error_rate.grc", tmp_path)
    printed = output_of(program, "--ebn0-db=3", "--words=100000")
    assert "100,000 words" in printed
    fer = {name: float(rate) for name, rate in re.findall(r"(\w+) +FER (\S+)", printed)}
    # ML's rate is 1.27e-2, to within 3 %. Some of bp's 7.4e-2 wrong words have right messages.
    assert 1.15e-2 < fer["MBBP"] < 1.3 * 1.27e-2
    assert 5e-2 < fer["bp"] < 7.5e-2


def test_the_product_code_gains_from_its_iterations(tmp_path):
    program = compile_flowgraph(EXAMPLES / "turbo_product_code.grc", tmp_path)
    printed = output_of(program, "--ebn0-db=2.25", "--num-blocks=3000")
    assert "(1024,676)" in printed and "3,000 blocks" in printed
    two, sixteen = map(float, re.findall(r"FER (\S+)", printed))
    # AFF3CT's reference curve has 1.84e-2.
    assert 0 < sixteen < 1.84e-2 and two > 0.3


def test_golay_through_gr_fec(tmp_path):
    program = compile_flowgraph(EXAMPLES / "golay_fec.grc", tmp_path)
    printed = output_of(program, "--ebn0-db=3", "--frames=2000")
    assert "128,000 words" in printed
    assert float(re.search(r"FER (\S+)", printed)[1]) == pytest.approx(1.27e-2, rel=0.15)


@pytest.mark.parametrize("phase", [20, 200])
def test_streaming_bpsk_is_near_its_ideal_curve_at_either_lock(tmp_path, phase):
    program = compile_flowgraph(EXAMPLES / "streaming_bpsk.grc", tmp_path)
    printed = output_of(program, "--ebn0-db=3", "--words=50000", f"--phase={phase}")
    assert re.search("49,9[5-9][0-9] words", printed)
    # ML has 1.27e-2 at 3 dB, and 2.7e-2 at 2.5 dB.
    assert 1.27e-2 < float(re.search(r"FER (\S+)", printed)[1]) < 2.2e-2


def test_the_frame_receiver_prints_its_test_signal_and_a_files(tmp_path):
    program = compile_flowgraph(EXAMPLES / "frame_receiver.grc", tmp_path)
    printed = output_of(program)
    assert re.findall(r"AX100 header: flags 0, length (\d+)", printed) == ["70", "128", "168"]
    chunks = re.findall(r"M17 LICH chunk (.: \w+)", printed)
    assert chunks == ["0: ffffffffff00", "1: ff00004b1320", "2: d10603850040"]

    framing = mbbp.Framing.preset("ax100")
    symbols = framing.symbols(framing.code.encode([1] + [0] * 9 + [1, 1]))
    wavfile.write(tmp_path / "a.wav", 12_000, np.pad(symbols.repeat(10), 6_000))
    [line] = output_of(program, f"--file={tmp_path / 'a.wav'}", "--ax100-baud=1200").splitlines()
    assert line.startswith("  0.500 s  AX100 header: flags 8, length 3 ")


def move_the_slider():
    from flowgraphs import wait_until
    from live_demo import live_demo
    from PyQt5.QtWidgets import QApplication

    application = QApplication([])
    demo = live_demo()
    counters = (demo.hard_errors, demo.bp_errors, demo.mbbp_errors)
    demo.start()
    for ebn0_db in (4, 1):
        demo.set_ebn0_db(ebn0_db)
        wait_until(
            lambda: application.processEvents() or min(c.frames() for c in counters) > 30_000
        )
        print("FER", *(counter.fer() for counter in counters))
    demo.stop()
    demo.wait()


@needs("qtgui")
def test_the_live_demo_follows_its_slider(tmp_path):
    compile_flowgraph(EXAMPLES / "live_demo.grc", tmp_path)
    printed = printed_by(move_the_slider, tmp_path, timeout=200)
    (hard, bp, mbbp_fer), low = np.loadtxt(re.findall(r"FER (.*)", printed))
    assert hard > 1.5 * bp > 5 * mbbp_fer > 0
    # ML has 0.13 at 1 dB. Counted together with the words at 4 dB, it would be half that.
    assert low[2] > 0.09


def choose_modulations():
    from error_curves import error_curves
    from flowgraphs import wait_until
    from PyQt5.QtWidgets import QApplication

    application = QApplication([])
    demo = error_curves()
    figure = demo._curve_win.figure

    def drawn(title):
        application.processEvents()
        if not (figure.axes and title in figure.axes[0].get_title()):
            return {}
        lines, labels = figure.axes[0].get_legend_handles_labels()
        curves = {
            label: line for label, line in zip(labels, lines, strict=True) if "upper" not in label
        }
        return {label: line.get_xydata() for label, line in curves.items()}

    def are_low(curves):
        return len(curves) >= 3 and all(xy[:, 1].min(initial=1) < 1e-4 for xy in curves.values())

    demo.start()
    demo.show()
    for place, title in ((1, "QPSK"), (3, "16-QAM")):
        demo._modulation_combo_box.setCurrentIndex(place)
        wait_until(lambda title=title: are_low(drawn(title)), pause=0.05)
        print("DRAWN", {label: float(xy[4, 1]) for label, xy in drawn(title).items()})
    demo.stop()
    demo.wait()


@needs("qtgui")
def test_the_live_curves_follow_the_chooser(tmp_path):
    assert len(yaml.safe_load((EXAMPLES / "error_curves.grc").read_text())["blocks"]) < 15
    compile_flowgraph(EXAMPLES / "error_curves.grc", tmp_path)
    printed = printed_by(choose_modulations, tmp_path, timeout=200)
    qpsk, qam = map(ast.literal_eval, re.findall(r"DRAWN (.*)", printed))
    assert list(qpsk) == [*qam, "union bound", "normal approximation"]
    for modulation, drawn in (("qpsk", qpsk), ("16qam", qam)):
        for point in mbbp.simulate("golay24", list(qam), 4, modulation=modulation, errors=3000):
            # Five deviations of 100 errors.
            assert abs(np.log(drawn[point.algorithm] / point.fer)) < 0.5


def move_the_links_sliders():
    from flowgraphs import wait_until
    from packet_loopback import packet_loopback
    from PyQt5.QtWidgets import QApplication

    application = QApplication([])
    demo = packet_loopback()
    counter = demo.counter
    demo.start()
    if hasattr(demo, "flowgraph_started"):  # as main() does in GNU Radio 3.10.12, for the probe
        demo.flowgraph_started.set()
    for settings in (
        (12, -0.1, 0, 0, "bpsk"),
        (16, 0.05, 1, 0, "qpsk"),
        (30, 0.05, 0.5, 2, "bpsk"),
        (6, 0.05, 0, 2, "bpsk"),
        (2.75, 0.05, 0, 0, "bpsk"),
        (8, 0.15, 0, 0, "bpsk"),
    ):
        controls = ("ebn0_db", "offset", "echo", "doppler", "modulation")
        for control, value in zip(controls, settings, strict=True):
            getattr(demo, f"set_{control}")(value)
        wait_until(
            lambda settings=settings: (
                application.processEvents()
                or (counter.settings == settings and counter.received + counter.lost >= 60)
            )
        )
        print("LOST", counter.lost / (counter.received + counter.lost))
    assert "received" in demo.counts
    demo.stop()
    demo.wait()


@needs("qtgui")
def test_the_loopback_follows_its_sliders(tmp_path):
    compile_flowgraph(EXAMPLES / "packet_loopback.grc", tmp_path)
    printed = printed_by(move_the_links_sliders, tmp_path, timeout=200)
    clear, echoing, fading, faded, noisy, mistuned = map(float, re.findall(r"LOST (.*)", printed))
    # A slider that moves can spoil the burst under way. At 2.75 dB half are lost.
    assert clear < 0.05 and 0.2 < noisy < 0.8 and mistuned > 0.9
    assert echoing < 0.05 and fading < 0.07 and faded > 0.1


def test_the_transmitter_and_the_receiver_meet_in_an_iq_file(tmp_path):
    send, receive = (
        compile_flowgraph(EXAMPLES / f"packet_{end}.grc", tmp_path)
        for end in ("transmitter", "receiver")
    )
    options = [f"--iq-file={tmp_path / 'iq'}", "--code=qr(47)"]
    output_of(send, f"--text={TEXT}", *options)
    assert output_of(receive, *options) == f"{TEXT}\n"
    burst = mbbp.Link(mbbp.Code("qr(47)")).transmit(f"{TEXT}\n".encode())
    np.testing.assert_array_equal(np.fromfile(tmp_path / "iq", np.complex64), burst)
    text = f"one\n\n{TEXT * 50}\nand no end of line"
    output_of(send, "--text=-", *options, input=text)
    assert output_of(receive, *options) == text


def for_a_radio(folder, end):
    path = folder / f"packet_{end}.grc"
    flowgraph = yaml.safe_load((EXAMPLES / path.name).read_text())
    for each in flowgraph["blocks"]:
        is_file = each["name"] in ("to_file", "from_file")
        each["states"]["state"] = "disabled" if is_file else "enabled"
    path.write_text(yaml.safe_dump(flowgraph))
    return compile_flowgraph(path, folder)


def printed_so_far(process, count):
    """The first bytes that a program prints, which never ends by itself."""
    os.set_blocking(process.stdout.fileno(), False)
    printed = bytearray()
    wait_for(lambda: printed.extend(process.stdout.read() or b"") or len(printed) >= count)
    return bytes(printed)


@needs_drivers
def test_the_links_ends_meet_through_a_hackrf_and_an_rtl_sdr(tmp_path):
    ether, text = Ether(tmp_path), f"{TEXT * 20}\n" * 15 + "the last\n"
    receiver = [sys.executable, for_a_radio(tmp_path, "receiver"), "--samp-rate=2.048e6"]
    with listening(ether, *receiver, offset=12_000, gain=0.3, noise=17) as process:
        output_of(
            for_a_radio(tmp_path, "transmitter"), "--text=-", input=text, env=ether.environment()
        )
        assert printed_so_far(process, len(text.encode())).decode() == text


@needs_drivers
def test_a_lone_packet_is_sent_while_the_flowgraph_runs(tmp_path, golay, monkeypatch):
    """benchmarks/latency.py measures how soon."""
    # With a length tag, gr-soapy's sink reads memory that it has not set, and loses bursts.
    monkeypatch.setenv("MALLOC_PERTURB_", "1")
    ether, link = Ether(tmp_path), mbbp.Link(golay, 8)
    command = [sys.executable, for_a_radio(tmp_path, "transmitter"), "--text=-"]
    with running(*command, stdin=subprocess.PIPE, bufsize=0, env=ether.environment()) as process:
        wait_for(ether.count)
        for count, line in enumerate([b"one\n", b"two\n"], 1):
            process.stdin.write(line)
            wait_for(lambda count=count: len(link.receive(ether.sent())) == count)
    assert [packet.data for packet in link.receive(ether.sent())] == [b"one\n", b"two\n"]


def test_the_receiver_reports_a_lost_burst_and_tames_control_characters(tmp_path, golay):
    link = mbbp.Link(golay)
    bursts = [link.transmit(bytes(9)) * (np.arange(1280) < 500), link.transmit(b"\x1b[2J\xc2\x9b!")]
    np.concatenate(bursts).astype(np.complex64).tofile(tmp_path / "iq")
    program = compile_flowgraph(EXAMPLES / "packet_receiver.grc", tmp_path)
    ours, terminal = pty.openpty()
    command = [sys.executable, program, f"--iq-file={tmp_path / 'iq'}"]
    subprocess.run(command, stdout=terminal, stderr=terminal, check=True, timeout=200)
    shown = os.read(ours, 4096)
    os.close(ours), os.close(terminal)
    assert b"9 bytes LOST" in shown and b"?[2J?!" in shown


def test_the_pocsag_receiver(tmp_path):
    program = compile_flowgraph(EXAMPLES / "pocsag_receiver.grc", tmp_path)
    assert output_of(program).splitlines() == [page.line(1200) for page in DEMO_PAGES]
    wavfile.write(tmp_path / "pages.wav", 44100, np.float32(demo_signal(512).repeat(2)))
    printed = output_of(program, "--baud=512", f"--wav={tmp_path / 'pages.wav'}")
    assert printed.splitlines() == [page.line(512) for page in DEMO_PAGES]


@pytest.fixture(scope="module")
def modem(tmp_path_factory):
    return compile_flowgraph(EXAMPLES / "burst_modem.grc", tmp_path_factory.mktemp("modem"))


def text_and_count(printed):
    text, report = printed.splitlines()
    return text.rstrip(), int(report.split()[0])


@pytest.mark.parametrize(("freq_offset", "clock_ppm"), [(0.002, 100), (-0.004, -500), (0, 0)])
def test_the_modem_carries_text(modem, freq_offset, clock_ppm):
    # Of this many bursts, the carrier loop takes about half upside down.
    options = [f"--freq-offset={freq_offset}", f"--clock-ppm={clock_ppm}", "--ebn0-db=9"]
    assert text_and_count(output_of(modem, f"--text={TEXT * 8}", *options)) == (TEXT * 8, 18)


def test_soft_decoding_gains_the_modem_one_and_a_half_decibels(modem):
    text = "".join(np.random.default_rng(1).choice(list("abcdefghijklmnop"), 32 * 600))
    soft, hard = (
        600 - text_and_count(output_of(modem, f"--text={text}", *options))[1]
        for options in (["--ebn0-db=3"], ["--ebn0-db=4.5", "--algorithm=hard"])
    )
    # About 225 and 280, each within 12.
    assert 100 < soft < hard


def half_of_the_modem(folder, end):
    """With only the blocks that lead to that sink, or that follow that source."""
    flowgraph = yaml.safe_load((EXAMPLES / "burst_modem.grc").read_text())
    links = [(source, sink) for source, _, sink, _ in flowgraph["connections"]]
    links += [(f"{name}_out", f"{name}_in") for name in ("coded", "symbols")]
    steps = links if end.startswith("from") else [link[::-1] for link in links]
    half = {end}
    while more := {there for here, there in steps if here in half} - half:
        half |= more
    for block in flowgraph["blocks"]:
        if any(block["name"] in link for link in links):
            block["states"]["state"] = "enabled" if block["name"] in half else "disabled"

    path = folder / end / "burst_modem.grc"
    path.parent.mkdir()
    path.write_text(yaml.safe_dump(flowgraph))
    return compile_flowgraph(path, path.parent)


def test_the_modems_halves_meet_in_an_iq_file(tmp_path):
    path = tmp_path / "bursts.cf32"
    output_of(half_of_the_modem(tmp_path, "to_file"), f"--text={TEXT}", f"--iq-file={path}")
    receiver = half_of_the_modem(tmp_path, "from_file")
    samples = np.fromfile(path, np.complex64)
    for gain, cut, packets in ((1, 0, 3), (-1e-3, 0, 3), (600 + 800j, 5_000, 2)):
        (gain * samples[: len(samples) - cut]).astype(np.complex64).tofile(path)
        expected = TEXT.encode()[: 32 * packets].decode().rstrip()
        assert text_and_count(output_of(receiver, f"--iq-file={path}")) == (expected, packets)


@needs_drivers
def test_the_modems_halves_meet_through_a_hackrf_and_an_rtl_sdr(tmp_path):
    ether = Ether(tmp_path)
    receiver = [sys.executable, half_of_the_modem(tmp_path, "from_radio")]
    with listening(ether, *receiver, offset=400, gain=0.5, noise=6) as process:
        output_of(
            half_of_the_modem(tmp_path, "to_radio"), f"--text={TEXT}", env=ether.environment()
        )
        assert printed_so_far(process, 96).decode().rstrip() == TEXT


def three_packets():
    """The audio at 48 kHz, and the lines behind their brackets. A HackRF drops the last of it."""
    afsk, g3ruh = (
        ax25_audio([ax25_frame("A", "B", b"%d\a" % baud)], 48_000, baud) for baud in (1200, 9600)
    )
    audio = np.concatenate([afsk, g3ruh, ax100_levels(b"ok").repeat(5)])
    return np.pad(audio, (9600, 72_000)), ["6f6b", "A>B:1200<0x07>", "A>B:9600<0x07>"]


def texts_in(printed):
    return sorted(line.partition("] ")[2] for line in printed.splitlines())


def test_the_example_for_ax25_and_ax100_reads_a_file(tmp_path):
    audio, texts = three_packets()
    wavfile.write(tmp_path / "a.wav", 48_000, (9000 * audio).astype(np.int16))
    program = compile_flowgraph(EXAMPLES / "ax25_ax100.grc", tmp_path)
    assert texts_in(output_of(program, f"--wav-file={tmp_path / 'a.wav'}")) == texts
    command = [sys.executable, program, f"--wav-file={tmp_path / 'a.wav'}", "--samp-rate=44100"]
    assert (
        "give --samp-rate 48000" in subprocess.run(command, capture_output=True, text=True).stderr
    )


def send_three_packets_by_fm():
    from gnuradio import blocks, gr, soapy

    phase = 2 * np.pi * 3000 / 3e6 * np.cumsum(three_packets()[0].repeat(125)[::2])
    radio = soapy.sink("driver=hackrf", "fc32", 1, "", "", [""], [""])
    radio.set_sample_rate(0, 3e6)
    radio.set_frequency(0, 437.5e6)
    flowgraph = gr.top_block()
    flowgraph.connect(blocks.vector_source_c(0.8 * np.exp(1j * phase)), radio)
    flowgraph.run()


@needs_drivers
def test_the_example_for_ax25_and_ax100_listens_to_an_rtl_sdr(tmp_path):
    flowgraph = yaml.safe_load((EXAMPLES / "ax25_ax100.grc").read_text())
    for block in flowgraph["blocks"]:
        block["states"]["state"] = "disabled" if block["name"] == "from_file" else "enabled"
    (tmp_path / "radio.grc").write_text(yaml.safe_dump(flowgraph))
    compile_flowgraph(tmp_path / "radio.grc", tmp_path)
    ether, program = Ether(tmp_path), tmp_path / "ax25_ax100.py"
    with listening(ether, sys.executable, "-u", program, offset=500, gain=0.5, noise=6) as process:
        code = "import test_examples; test_examples.send_three_packets_by_fm()"
        path = os.pathsep.join(sys.path)
        output_of("-c", code, env={**ether.environment(), "PYTHONPATH": path})
        printed = b""
        while printed.count(b"\n") < 3:
            printed += printed_so_far(process, 1)
    assert texts_in(printed.decode()) == three_packets()[1]


def test_no_other_example_has_a_radio():
    """One that has needs a test through the drivers, as those above."""
    with_radios = [path.stem for path in EXAMPLES.glob("*.grc") if "id: soapy" in path.read_text()]
    assert sorted(with_radios) == [
        "ax25_ax100",
        "burst_modem",
        "packet_receiver",
        "packet_transmitter",
    ]
