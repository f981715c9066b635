# SPDX-License-Identifier: GPL-3.0-or-later
"""The POCSAG receiver against multimon-ng, on off-air recordings with white noise added.

    .venv/bin/python benchmarks/pocsag.py ../shared/recordings --plot docs/pocsag_snr.png

The recordings are multimon-ng's samples. It exits with 1 if the receiver misses its targets.
"""

import argparse
import runpy
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from curves import crossing, new_axes, save
from gnuradio import blocks  # type: ignore[attr-defined]
from numpy.typing import NDArray
from scipy.io import wavfile
from scipy.ndimage import uniform_filter1d
from tqdm import tqdm

Audio = NDArray[np.float64]

RATE = 22050
LEAST_GAIN_DB = 1.5
MOST_WRONG = 0.02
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


def ours(audio: Audio, baud: int) -> list[str]:
    lines: list[str] = []
    EXAMPLE["receive"](blocks.vector_source_f(audio.tolist()), RATE, baud, lines.append)
    return lines


def multimon(audio: Audio, baud: int) -> list[str]:
    """After a moving average over one bit, which it lacks and which is worth 12 dB to it."""
    smooth = uniform_filter1d(audio, round(RATE / baud))
    samples = (smooth * 30_000 / np.abs(smooth).max()).astype(np.int16)
    command = ["multimon-ng", "-q", "-t", "raw", "-a", f"POCSAG{baud}", "-"]
    return subprocess.check_output(command, input=samples.tobytes()).decode("latin-1").splitlines()


RECEIVERS: dict[str, Callable[[Audio, int], list[str]]] = {"gr-mbbp": ours, "multimon-ng": multimon}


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="of pocsag_512.wav and the other two")
    parser.add_argument("--trials", type=int, default=200, help="at each SNR")
    parser.add_argument("--plot", type=Path, metavar="FILE.png")
    arguments = parser.parse_args()
    if shutil.which("multimon-ng") is None:
        sys.exit("multimon-ng is not on PATH; install the package of that name")

    axes = new_axes("Burst power over the noise in the whole audio band, dB", "Pages right")
    met = True
    for colour, recording in enumerate(RECORDINGS):
        snrs_db = [recording.lowest_snr_db + step for step in range(7)]
        shares = measure(arguments.folder, recording, snrs_db, arguments.trials)
        print(f"{recording.baud} baud, SNR dB".ljust(20), *(f"{snr:6g}" for snr in snrs_db))
        for name, style, (right, wrong) in zip(
            RECEIVERS, ("o-", "x--"), shares.transpose(0, 2, 1), strict=True
        ):
            print(f"{name} right".ljust(20), *(f"{share:6.1%}" for share in right))
            print(f"{name} wrong".ljust(20), *(f"{share:6.1%}" for share in wrong))
            axes.plot(snrs_db, right, f"C{colour}{style}", label=f"{name}, {recording.baud} baud")
        half, peer_half = (crossing(snrs_db, right, 0.5) for right in shares[..., 0])
        print(
            f"half right at {half:.1f} and {peer_half:.1f} dB: {peer_half - half:.1f} dB gained\n"
        )
        met &= peer_half - half >= LEAST_GAIN_DB and shares[0, :, 1].max() <= MOST_WRONG

    if arguments.plot:
        save(axes, arguments.plot)
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
