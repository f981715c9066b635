# SPDX-License-Identifier: GPL-3.0-or-later
"""The speeds that a change must keep, for `performance.py --check`.

Each is a ratio to another speed of the same run, so that it means much the same on any machine.
link.py, link_paths.py, packets.py, pocsag.py and chosen_bases.py check their own.
"""

from collections.abc import Iterator, Sequence

from field import GR_FEC, Contest
from timing import GR_FEC_SLOWDOWN, Tally
from workloads import Workload

#: The least speeds, in times that of gr-fec 3.10.5 on golay24. On noise, auto needs a thirtieth.
LEAST = {
    "golay24": {"auto": 100, "cascade": 50, "nx-s": 5, "soft output": 20, "confidence": 40},
    "bch(31,16)": {"auto": 40},
    "qr(47)": {"auto": 20},
    "bch(127,64)": {"auto": 1},
}
#: In the same measure, the least message bits of the first product code: 0.25 blocks of 676.
LEAST_PRODUCT_BITS = 0.25 * 676

LEAST_SHARE_IN_A_FLOWGRAPH = 0.7
LEAST_SHARE_IN_THE_SIMULATOR = 0.5
LEAST_GAIN_FROM_TWO_CORES = 1.7


def targets(
    contests: Sequence[Contest], workloads: Sequence[Workload]
) -> Iterator[tuple[str, float, float]]:
    """Yields each target's name, the ratio that was measured, and the least that it may be."""
    golay = contests[0].decoders
    gr_fec = Tally([speed * GR_FEC_SLOWDOWN for speed in golay[GR_FEC].speeds])
    for contest in contests:
        name, tallies = contest.case.name, contest.decoders | contest.variants
        for label, least in {**LEAST[name], "noise": LEAST[name]["auto"] / 30}.items():
            yield f"{name}, {label}", tallies[label].relative_to(gr_fec), least
        share = tallies["flowgraph"].relative_to(tallies["auto"])
        yield f"{name} in a flowgraph", share, LEAST_SHARE_IN_A_FLOWGRAPH
        gain = tallies["threads=2"].relative_to(tallies["threads=1"])
        yield f"{name} on two threads", gain, LEAST_GAIN_FROM_TWO_CORES

    one, two = (each.tally for each in workloads if each.part == "Simulator")
    yield "the simulator", one.relative_to(golay["auto"]), LEAST_SHARE_IN_THE_SIMULATOR
    yield "the simulator on two workers", two.relative_to(one), LEAST_GAIN_FROM_TWO_CORES
    product = next(each.tally for each in workloads if each.part == "Product code")
    yield "the first product code", product.relative_to(gr_fec), LEAST_PRODUCT_BITS
