// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::mbbp {

enum class ChannelKind {
    awgn,
    rayleigh, //!< each symbol fades on its own, with mean power 1, and the receiver knows how
    bsc,
    bec
};

//! A memoryless channel for BPSK, which sends 0 as -1 and 1 as +1.
struct Channel {
    ChannelKind kind = ChannelKind::awgn;

    //! The noise's standard deviation; for bsc and bec, the probability of a flip or an erasure.
    double noise = 1;

    //! Turns bits into the true LLRs received. The noise depends on the seed alone.
    void transmit(uint64_t seed, const uint8_t* bits, size_t count, float* llrs) const;
};

} // namespace gr::mbbp
