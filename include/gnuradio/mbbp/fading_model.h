// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/api.h>

#include <cstdint>
#include <limits>

namespace gr::mbbp {

//! Flat fading, whose gain has a mean power of 1. The defaults are those of no fading.
struct MBBP_API FadingModel {
    //! The power of the steady path over that of the scattered ones: 0 for Rayleigh fading.
    double k_factor = std::numeric_limits<double>::infinity();

    //! Without a Doppler spread, each gain is drawn on its own and held for this many symbols.
    uint64_t fade_symbols = 1;

    //! The highest Doppler shift of Clarke's model, in cycles a symbol, up to 0.5; or 0.
    double doppler = 0;

    bool fades() const { return k_factor < std::numeric_limits<double>::infinity(); }

    //! \throws std::invalid_argument
    void check() const;
};

} // namespace gr::mbbp
