# SPDX-License-Identifier: GPL-3.0-or-later
"""Times the ldpc package's BP with OSD:  ldpc_peer.py CHECKS.npy K LLRS.f32 MESSAGES.u8

Prints the frame errors and the CPU seconds. It runs in a venv of its own, with NumPy 2.
"""

import sys
import time

import numpy as np
from ldpc import BpOsdDecoder  # type: ignore[import-not-found]


def main() -> None:
    checks = np.load(sys.argv[1])
    k = int(sys.argv[2])
    llrs = np.fromfile(sys.argv[3], np.float32).reshape(-1, checks.shape[1])
    sent = np.fromfile(sys.argv[4], np.uint8).reshape(-1, k)
    # Order 2 over all k bits. BP on these dense matrices misleads it, so that gets one iteration.
    decoder = BpOsdDecoder(
        checks,
        error_rate=0.1,
        max_iter=1,
        bp_method="product_sum",
        osd_method="OSD_CS",
        osd_order=k,
        input_vector_type="syndrome",
    )
    start = time.process_time()
    signs = (llrs > 0).astype(np.uint8)
    syndromes = signs @ checks.T % 2
    flip_chances = 1 / (1 + np.exp(np.abs(llrs.astype(float))))
    for word, syndrome, chances in zip(signs, syndromes, flip_chances, strict=True):
        decoder.update_channel_probs(chances)
        word ^= decoder.decode(syndrome)
    print((signs[:, :k] != sent).any(axis=1).sum(), time.process_time() - start)


if __name__ == "__main__":
    main()
