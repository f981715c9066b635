# SPDX-License-Identifier: GPL-3.0-or-later
"""The POCSAG receiver: its gain over multimon-ng, speed, false pages, delay and choice of reading.

    .venv/bin/python benchmarks/pocsag.py ../shared/recordings --plot docs/pocsag_snr.png
    .venv/bin/python benchmarks/pocsag.py --only speed noise delay content

The recordings are multimon-ng's samples. It exits with 1 if the receiver misses its targets.

A page is right if its whole line is. It is wrong if its address is, or if its text is wrong and has
no mark of doubt. `content` generates phone numbers, codes, and texts in eleven languages, with
varied endings, and loses 3 % of the words of the longer ones.
"""

import argparse
import resource
import runpy
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from curves import crossing, new_axes, save
from gnuradio import blocks  # type: ignore[attr-defined]
from gnuradio.mbbp.radio.pocsag.protocol import (
    ALPHA,
    BAUD_RATES,
    NUMERIC,
    PAYLOAD_BITS,
    PREAMBLE_BITS,
    WORD_BITS,
    Page,
)
from gnuradio.mbbp.radio.pocsag.receiver import Receiver
from gnuradio.mbbp.radio.pocsag.text import RawPage, TextReader
from gnuradio.mbbp.radio.pocsag.transmitter import modulate, transmission
from numpy.typing import NDArray
from scipy.io import wavfile
from scipy.ndimage import uniform_filter1d
from timing import missed
from tqdm import tqdm

Audio = NDArray[np.float64]

RATE = 22050
LEAST_GAIN_DB = 1.5
MOST_WRONG = 0.02
LEAST_SPEED = 100
MOST_DELAY = 1.0
MOST_MISREAD = 0.005
COMMAND = [str(Path(sys.executable).with_name("mbbp")), "pocsag"]
EXAMPLE = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "pocsag_decode.py"))


@dataclass(frozen=True)
class Recording:
    baud: int
    #: The samples from the preamble to the last batch, whose power is the signal's.
    burst: slice
    lowest_snr_db: float
    page: str


TIME = "Alpha:   +++TIME=0008300324+++TIME=0008300324<NUL>"
RECORDINGS = (
    Recording(512, slice(15_600, 86_200), -13, "273040  Function: 3  Alpha:   512 B SIDE ZZZZZZ"),
    Recording(1200, slice(13_100, 44_200), -9, f"273040  Function: 3  {TIME}"),
    Recording(2400, slice(12_300, 32_900), -6, f"1022869  Function: 1  {TIME}"),
)


def flowgraph(audio: Audio, baud: int) -> list[str]:
    lines: list[str] = []
    EXAMPLE["receive"](blocks.vector_source_f(audio.tolist()), RATE, baud, lines.append)
    return lines


def command(audio: Audio, _baud: int) -> list[str]:
    """What `mbbp pocsag` runs, with its defaults: all three rates, and the mode `auto`."""
    receiver = Receiver(RATE)
    return [line for each in receiver.push(audio) + receiver.finish() for line in each.lines()]


def multimon(audio: Audio, baud: int) -> list[str]:
    """After a moving average over one bit, which it lacks and which is worth 12 dB to it."""
    smooth = uniform_filter1d(audio, round(RATE / baud))
    samples = (smooth * 30_000 / np.abs(smooth).max()).astype(np.int16)
    command = ["multimon-ng", "-q", "-t", "raw", "-a", f"POCSAG{baud}", "-"]
    return subprocess.check_output(command, input=samples.tobytes()).decode("latin-1").splitlines()


RECEIVERS: dict[str, Callable[[Audio, int], list[str]]] = {
    "mbbp pocsag": command,
    "blocks": flowgraph,
    "multimon-ng": multimon,
}


def judge(lines: list[str], page: str) -> tuple[bool, bool]:
    """Whether the page is there, and whether a wrong address or unmarked wrong text is."""
    pages = [line.partition("Address:")[2].lstrip() for line in lines]
    head = page.partition("Alpha")[0]
    wrong = [each for each in pages if each != page and not ("<?>" in each and head in each)]
    return page in pages, bool(wrong)


def measure(folder: Path, recording: Recording, snrs_db: list[float], trials: int) -> Audio:
    """(receivers, SNRs, 2): the shares of trials that are right, and that have a wrong page."""
    clean = wavfile.read(folder / f"pocsag_{recording.baud}.wav")[1].astype(float)
    level = np.sqrt(np.mean(clean[recording.burst] ** 2))
    random = np.random.default_rng(recording.baud)
    counts = np.zeros((len(RECEIVERS), len(snrs_db), 2))
    for point, snr_db in enumerate(tqdm(snrs_db, f"{recording.baud} baud", disable=None)):
        for _ in range(trials):
            audio = clean + random.normal(0, level * 10 ** (-snr_db / 20), len(clean))
            for i, receiver in enumerate(RECEIVERS.values()):
                counts[i, point] += judge(receiver(audio, recording.baud), recording.page)
    return counts / trials


def gain(arguments: argparse.Namespace) -> bool:
    axes = new_axes("Burst power over the noise in the whole audio band, dB", "Pages right")
    met = True
    for colour, recording in enumerate(RECORDINGS):
        snrs_db = [recording.lowest_snr_db + step for step in range(7)]
        shares = measure(arguments.folder, recording, snrs_db, arguments.trials)
        print(f"{recording.baud} baud, SNR dB".ljust(20), *(f"{snr:6g}" for snr in snrs_db))
        for name, style, (right, wrong) in zip(
            RECEIVERS, ("o-", "", "x--"), shares.transpose(0, 2, 1), strict=True
        ):
            print(f"{name} right".ljust(20), *(f"{share:6.1%}" for share in right))
            print(f"{name} wrong".ljust(20), *(f"{share:6.1%}" for share in wrong))
            if style:  # the blocks' curve would hide behind the command's
                label = f"{name}, {recording.baud} baud"
                axes.plot(snrs_db, right, f"C{colour}{style}", label=label)
        *halves, peer_half = (crossing(snrs_db, right, 0.5) for right in shares[..., 0])
        for name, half, wrong in zip(RECEIVERS, halves, shares[..., 1], strict=False):
            checks = {"gain": peer_half - half >= LEAST_GAIN_DB, "wrong": wrong.max() <= MOST_WRONG}
            print(
                f"{name}: half right at {half:.1f} dB against {peer_half:.1f} dB: "
                f"{peer_half - half:.1f} dB gained{missed(checks)}",
                flush=True,
            )
            met &= all(checks.values())
        print()
    if arguments.plot:
        save(axes, arguments.plot)
    return met


#: In 7-bit codes, so with the national charsets' brackets for letters. Each # is any digit,
#: and bars part the phrases.
TEXTS = (
    "Call me back when you can|Meeting moved to ##:##, room ###|OK|Yes|No|Hi|Test|Call home",
    "CODE BLUE WARD #B BED ##|STRUCTURE FIRE ### OAK ST X MAPLE AVE E## L#|MVA I-## NB MM ##",
    "srv## DOWN: ping timeout (10.#.##.###)|ALARM Z## TEMP=##.#C|pump # fault, level ##%",
    "B# Wohnungsbrand, M}hlenstra~e ##, #. OG|Probealarm|R}ckruf Leitstelle|TH# \\lspur B##",
    "Feu de chemin{e, ## rue des Lilas|Rappeler le standard|SAP blessure l{g}re VSAV#",
    "A# AMBU ##### Kerkstraat ## ####AB Utrecht|P # BR woning Dorpsweg|Graag contact meldkamer",
    "Brand i byggnad, Skogsv{gen ##|Ring v{xeln|F{rdselsuheld p} motorvej E##|Po`ar v stanovanju",
    "Llamar a urgencias ext. ####|Incendio in via Roma ##|Wypadek, ul. Polna ##|Soita heti",
    "###-####|##/##/## ##:##:##|####|+## ### #######|https://example.org/t/#####|XTIME=##########",
)
NUMBERS = (
    "#|##|###|911|####|#####|###-####|### ####|###-###-####|##########|0### #######|1-800-###-####",
    "]###[ ###-####|###-#### 911|###-####-##|U ####|#####U|##.##.##|##-##-## ####|#### #### ####",
    "0# ## ## ## ##|####################|######  ######|### ### ### ### ### ### ### ###|00###",
)


def any_text(random: np.random.Generator, is_digits: bool) -> str:
    def phrase() -> str:
        chosen = random.choice(random.choice(NUMBERS if is_digits else TEXTS).split("|"))
        return "".join(str(random.integers(10)) if each == "#" else each for each in chosen)

    text = " ".join(phrase() for _ in range(random.choice([1, 1, 1, 2, 4])))
    if is_digits:
        return text
    text = text[: random.integers(1, 12)] if random.random() < 0.2 else text
    return text.upper() if random.random() < 0.25 else text


def any_page(random: np.random.Generator) -> Page:
    """As it is printed: with its filler."""
    function = int(random.choice([0, 0, 1, 3, 3, 3]))
    page = Page(int(random.integers(8, 2_000_000)), function)
    if function == 1:
        return page
    text, width = any_text(random, function == 0), page.alphabet.width
    room = -(-len(text) * width // PAYLOAD_BITS) * PAYLOAD_BITS // width
    return Page(page.address, function, text + page.alphabet.filler * (room - len(text)))


def as_bytes(audio: Audio) -> bytes:
    return np.clip(3000 * audio, -32767, 32767).astype("<i2").tobytes()


def through_command(pieces: Iterable[Audio], *options: str) -> tuple[list[str], float]:
    """The lines, and the seconds of audio for each second of CPU time, start-up included."""
    samples = 0

    def feed() -> None:
        nonlocal samples
        assert process.stdin
        with process.stdin:
            for piece in pieces:
                samples += len(piece)
                process.stdin.write(as_bytes(piece))

    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    pipe = subprocess.PIPE
    with subprocess.Popen([*COMMAND, *options], stdin=pipe, stdout=pipe) as process:
        feeder = threading.Thread(target=feed)
        feeder.start()
        assert process.stdout
        lines = process.stdout.read().decode().splitlines()
        feeder.join()
    if process.returncode != 0:
        sys.exit("mbbp pocsag failed")
    return lines, samples / RATE / (sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)


def traffic(
    baud: int, pages: int, preamble: int, sent: list[str], duration: float = 300
) -> Iterator[Audio]:
    """Transmissions with no gaps, each of that many pages, for `duration` seconds or more."""
    random, seconds = np.random.default_rng(baud), 0.0
    while seconds < duration:
        burst = [any_page(random) for _ in range(pages)]
        sent += [page.line(baud) for page in burst]
        audio = modulate(transmission(burst)[PREAMBLE_BITS - preamble :], RATE / baud)
        seconds += len(audio) / RATE
        yield audio + random.normal(0, 0.25 * (RATE / baud) ** 0.5, len(audio))


def speed(_arguments: argparse.Namespace) -> bool:
    met = True
    for baud in BAUD_RATES:
        for name, pages, preamble in (("long transmissions", 40, 576), ("single pages", 1, 16)):
            sent: list[str] = []
            lines, ratio = through_command(traffic(baud, pages, preamble, sent), "--mode=function")
            checks = {"speed": ratio >= LEAST_SPEED, "pages": lines == sent}
            print(
                f"{name} at {baud} baud: {ratio:.0f} times real time; {len(set(lines) & set(sent))}"
                f" of {len(sent)} pages, {len(set(lines) - set(sent))} other{missed(checks)}",
                flush=True,
            )
            met &= all(checks.values())
    return met


def noise(_arguments: argparse.Namespace) -> bool:
    random = np.random.default_rng(1)
    lines, ratio = through_command(random.normal(0, 2, RATE) for _ in range(3600))
    checks = {"speed": ratio >= LEAST_SPEED, "pages": not lines}
    print(f"an hour of noise: {ratio:.0f} times real time; {len(lines)} pages{missed(checks)}")
    return all(checks.values())


def live_delays(baud: int, stalls: bool) -> Iterator[float]:
    """By the clock, from a page's last word to its line, for each place that it may end at."""
    random = np.random.default_rng(baud)
    arrivals: list[float] = []
    pipe = subprocess.PIPE
    with subprocess.Popen([*COMMAND, "--mode=function"], stdin=pipe, stdout=pipe) as process:
        source, sink = process.stdout, process.stdin
        assert source and sink
        clock = (time.monotonic() for _ in source)
        listener = threading.Thread(target=arrivals.extend, args=[clock])
        listener.start()
        sink.write(as_bytes(np.zeros(5 * RATE)))  # more than a pipe holds, so it has started
        time.sleep(0.5)
        for place in range(16):
            bits = transmission([Page(8, 0, "12345" * place)])[PREAMBLE_BITS - 64 :]
            audio = modulate(bits, RATE / baud)
            audio = np.append(audio, np.zeros(0 if stalls else RATE + 500 * place))
            audio += random.normal(0, 0.5, len(audio))
            start = time.monotonic()
            for first in range(0, len(audio), RATE // 50):
                piece = audio[first:][: RATE // 50]
                time.sleep(max(0, start + (first + len(piece)) / RATE - time.monotonic()))
                sink.write(as_bytes(piece))
                sink.flush()
            while len(arrivals) <= place and time.monotonic() < start + 5:
                time.sleep(0.01)
            ended = start + (64 + WORD_BITS * (place + 2)) / baud
            yield arrivals[place] - ended if len(arrivals) == place + 1 else np.inf
        sink.close()
        listener.join()


def delay(_arguments: argparse.Namespace) -> bool:
    met = True
    for baud in BAUD_RATES:
        flowing, stalling = (max(live_delays(baud, stalls)) for stalls in (False, True))
        checks = {"delay": max(flowing, stalling) <= MOST_DELAY}
        print(
            f"longest delay at {baud} baud: {flowing:.2f} s as noise follows, "
            f"{stalling:.2f} s as the writer stops{missed(checks)}",
            flush=True,
        )
        met &= all(checks.values())
    return met


def raw_page(random: np.random.Generator, text: str, is_digits: bool, function: int) -> RawPage:
    """With one of the endings that transmitters use, and now and then a word lost."""
    alphabet = NUMERIC if is_digits else ALPHA
    codes = [alphabet.glyphs.index(each) for each in text]
    endings = [[], [], [], [4], [3], [0], [13, 10]]
    codes += [] if is_digits else endings[random.integers(len(endings))]
    words = -(-len(codes) * alphabet.width // PAYLOAD_BITS)
    codes += [12 if is_digits else int(random.choice([0, 0, 0, 4]))] * 5
    bits = np.ravel(np.array(codes)[:, None] >> np.arange(alphabet.width) & 1).astype(np.uint8)
    bits = bits[: words * PAYLOAD_BITS]
    is_lost = (random.random(words) < 0.03) & (words > 1)
    bits ^= np.repeat(is_lost, PAYLOAD_BITS) & (random.random(len(bits)) < 0.5)
    return RawPage(8, function, 0, 0, 0, bits, is_lost.astype(float))


def content(_arguments: argparse.Namespace) -> bool:
    random, reader, met = np.random.default_rng(1), TextReader("auto", "US"), True
    print("auto, 5,000 pages a row   right    both   wrong")
    for is_digits in (True, False):
        for function in (0, 1, 3):
            counts = np.zeros(3)
            for _ in range(5000):
                page = raw_page(random, any_text(random, is_digits), is_digits, function)
                read = [each.alphabet is NUMERIC for each in reader.readings(page)]
                counts[1 if len(read) > 1 else 0 if read == [is_digits] else 2] += 1
            checks = {"wrong": counts[2] <= MOST_MISREAD * counts.sum()}
            name = f"{'digits' if is_digits else 'text'} on function {function}"
            print(
                name.ljust(23), *(f"{each:7.2%}" for each in counts / counts.sum()), missed(checks)
            )
            met &= all(checks.values())
    return met


PARTS = {part.__name__: part for part in (gain, speed, noise, delay, content)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, nargs="?", help="of pocsag_512.wav and the other two")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--trials", type=int, default=200, help="at each SNR")
    parser.add_argument("--plot", type=Path, metavar="FILE.png")
    arguments = parser.parse_args()
    if "gain" in arguments.only and arguments.folder is None:
        parser.error("the gain needs the folder of recordings; name it, or use --only")
    if "gain" in arguments.only and shutil.which("multimon-ng") is None:
        sys.exit("multimon-ng is not on PATH; install the package of that name")
    met = [PARTS[name](arguments) for name in arguments.only]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
