// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/signal.h"

#include <cmath>

namespace gr::mbbp {

//! The link's root-raised-cosine pulse has this excess bandwidth.
constexpr double roll_off = 0.35;

//! A pulse is sent for this many symbols on either side of its peak.
constexpr size_t pulse_reach = 6;

//! The length of modulate()'s result.
inline size_t modulated_length(size_t symbols, double samples_per_symbol)
{
    return static_cast<size_t>(std::ceil((symbols + 2 * pulse_reach) * samples_per_symbol));
}

//! Shapes symbols. The first one's peak comes `pulse_reach` symbols after the first sample.
Samples modulate(const Samples& symbols, double samples_per_symbol);

} // namespace gr::mbbp
