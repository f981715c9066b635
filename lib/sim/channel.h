// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/fading_model.h>

#include "radio/modem/demapper.h"

#include <memory>

namespace gr::mbbp {

//! All but the last are for BPSK, which sends 0 as -1 and 1 as +1, and need only real noise.
enum class ChannelKind {
    awgn,
    rayleigh, //!< each symbol fades on its own, with mean power 1, and the receiver knows how
    bsc,
    bec,
    modulated //!< a mapper, a SymbolChannel, and a demapper that knows the gains and the noise
};

//! A channel from bits to LLRs.
struct Channel {
    ChannelKind kind = ChannelKind::awgn;

    //! The standard deviation of the noise's real part; for bsc and bec, the probability of a flip
    //! or an erasure.
    double noise = 1;

    //! These two are for `modulated`.
    std::shared_ptr<const Demapper> demapper{};
    FadingModel fading{};

    //! Turns bits into the true LLRs received. The noise depends on the seed alone.
    void transmit(uint64_t seed, const uint8_t* bits, size_t count, float* llrs) const;
};

} // namespace gr::mbbp
