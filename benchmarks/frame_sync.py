# SPDX-License-Identifier: GPL-3.0-or-later
"""frame_sync against a plain correlator, and its false frames on noise.

    .venv/bin/python benchmarks/frame_sync.py generated
    .venv/bin/python benchmarks/frame_sync.py recorded ../shared/recordings
    .venv/bin/python benchmarks/frame_sync.py noise
    .venv/bin/python benchmarks/frame_sync.py squelch

The correlator has two thresholds: that at which noise gives it as many false frames as frame_sync
allows itself, and that for a hundred times as many.

The correlator is behind a moving average, and is told the polarity and the clock. M17's sync word
is too short for either threshold, so there it gives more false frames than true ones.
"""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from fsk import PROTOCOLS, Floats, noise_for, plain_receiver, shaped
from gnuradio import mbbp
from numpy.typing import NDArray
from packet_signals import open_squelch
from scipy import stats
from scipy.io import wavfile

Found = Iterable[tuple[int, NDArray[Any]]]
Sent = dict[int, NDArray[np.uint8]]

ESN0_DB = {
    "ax100": (-4, -3, -2, -1, 0, 2),
    "m17-lich": (3, 4, 5, 6, 7, 9),
    "p25-nid": (-2, -1, 0, 1, 2, 4),
    "dmr-slot-type": (0, 1, 2, 3, 5, 7),
}
#: With the samples a symbol.
RECORDINGS = {
    "ax100/1kuns_pf.wav": ("ax100", 40),
    "ax100/suomi_100.wav": ("ax100", 5),
    "ax100/ty_2.wav": ("ax100", 5),
    "ax100/luojia-1.wav": ("ax100", 10),
    "m17_voice.wav": ("m17-lich", 10),
}


def threshold(name: str, false_rate: float) -> float:
    """With about two independent tries in each symbol."""
    freedom = len(PROTOCOLS[name].sync) * 2 // PROTOCOLS[name].levels - 2
    t = stats.t.isf(false_rate / 2, freedom)
    return float(t / (freedom + t * t) ** 0.5)


def ours(name: str, audio: Floats, rate: int) -> Found:
    return [(each.sample, each.llr) for each in mbbp.Framing.preset(name).find(audio, rate)]


def decoded(name: str, found: Found) -> Sent:
    decoder = mbbp.Decoder(mbbp.Code(name))
    return {at: decoder.decode(llr.reshape(-1, decoder.code.n)).message for at, llr in found}


def score(name: str, audio: Floats, rate: int, sent: Sent) -> NDArray[np.int64]:
    """(receivers, 2): the frames that are right, and those where none was sent."""
    starts, counts = np.array(list(sent)), []
    # M17's eight symbols are too few for such rates, so there false frames go unchecked.
    leasts = (0.9, 0.8) if name == "m17-lich" else (threshold(name, 1e-6), threshold(name, 1e-4))
    for least in (None, *leasts):
        protocol = PROTOCOLS[name]
        found = plain_receiver(protocol, audio, rate, least) if least else ours(name, audio, rate)
        right, false = set(), 0
        for at, message in decoded(name, found).items():
            nearest = starts[abs(starts - at).argmin()]
            if abs(nearest - at) > rate:
                false += 1
            elif np.array_equal(message, sent[nearest]):
                right.add(nearest)
        counts.append((len(right), false))
    return np.array(counts)


def report(label: str, total: int, counts: NDArray[np.int64]) -> None:
    cells = (f"{right / total:8.1%} {false:6}" for right, false in counts)
    print(f"{label:32}", *cells, flush=True)


def transmission(
    name: str, frames: int, rate: int, random: np.random.Generator
) -> tuple[Floats, Sent]:
    """Clean audio of frames with no gaps, at `rate` samples a symbol, and what they hold."""
    protocol, code = PROTOCOLS[name], mbbp.Code(name)
    messages = random.integers(0, 2, (frames, len(protocol.places) // code.n, code.k))
    bits = protocol.frames(code.encode(messages).reshape(frames, -1), random)
    audio = shaped(protocol.to_levels(bits), protocol.pulse, rate)
    starts = (np.arange(frames) * bits.shape[1] + protocol.before) * 2 // protocol.levels * rate
    return audio, dict(zip(starts, messages, strict=True))


def generated(frames: int) -> None:
    for name, protocol in PROTOCOLS.items():
        random, rate = np.random.default_rng(1), 10
        audio, sent = transmission(name, frames, rate, random)
        for esn0_db in ESN0_DB[name]:
            noisy = random.normal(audio, noise_for(protocol.levels, esn0_db, rate))
            report(f"{name}, Es/N0 {esn0_db} dB", frames, score(name, noisy, rate, sent))


def recorded(folder: Path, trials: int) -> None:
    """What was sent is what the clean recording gives, which the tests hold to the known values."""
    for file, (name, rate) in RECORDINGS.items():
        audio, random = wavfile.read(folder / file)[1].astype(float), np.random.default_rng(1)
        sent = decoded(name, ours(name, audio, rate))
        level = np.median([audio[at:][: 56 * rate].std() for at in sent])
        for esn0_db in ESN0_DB[name]:
            deviation = level * noise_for(2, esn0_db, rate)
            noisy = (random.normal(audio, deviation) for _ in range(trials))
            counts = np.sum([score(name, each, rate, sent) for each in noisy], axis=0)
            report(f"{file}, {esn0_db} dB", trials * len(sent), counts)


def noise(symbols: int) -> None:
    print("False frames in a million symbols")
    print(f"{'':14}{'noise':>16}{'clean data':>16}{'data at 6 dB':>16}")
    for name, protocol in PROTOCOLS.items():
        print(f"{name:14}", end="")
        for signal, esn0_db in ((0, 6), (1, 30), (1, 6)):
            random, false = np.random.default_rng(1), 0
            for _ in range(symbols // 20_000):
                levels = protocol.to_levels(random.integers(0, 2, 10_000 * protocol.levels))
                audio = shaped(levels, protocol.pulse, 5) if signal else np.zeros(100_000)
                audio = random.normal(audio, noise_for(protocol.levels, esn0_db, 5))
                false += len(list(ours(name, audio, 5)))
            print(f"{false / symbols * 1e6:16.1f}", end="", flush=True)
        print()


def squelch(symbols: int) -> None:
    widths = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)
    print("False frames in a million symbols of an open squelch, by its band over the sample rate")
    print(f"{'':26}", *(f"{width:5}" for width in widths))
    for name in PROTOCOLS:
        for rate in (5, 10):
            print(f"{name:14}{rate:3} samples ", end="")
            for width in widths:
                audio = open_squelch(symbols * rate, width, np.random.default_rng(1))
                print(
                    f" {len(list(ours(name, audio, rate))) / symbols * 1e6:5.1f}",
                    end="",
                    flush=True,
                )
            print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=("generated", "recorded", "noise", "squelch"))
    parser.add_argument("folder", nargs="?", type=Path, help="of the recordings")
    parser.add_argument("--scale", type=float, default=1, help="of the number of trials")
    arguments = parser.parse_args()
    if arguments.part in ("noise", "squelch"):
        (noise if arguments.part == "noise" else squelch)(round(200 * arguments.scale) * 20_000)
        return
    if arguments.part == "recorded" and arguments.folder is None:
        parser.error("recorded needs the folder of the recordings")
    print(
        f"{'':32} {'frame_sync':>15} {'strict':>15} {'lax':>15}\n{'':32}", *["   right  false"] * 3
    )
    if arguments.part == "generated":
        generated(round(2_000 * arguments.scale))
    else:
        recorded(arguments.folder, round(50 * arguments.scale))


if __name__ == "__main__":
    main()
