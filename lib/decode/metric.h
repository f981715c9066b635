// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// How well a word fits a frame of soft values.

#include "decode/engine.h"

#include <algorithm>
#include <cmath>

namespace gr::mbbp {

//! A soft value's magnitude: 0 for NaN, and for infinity one that sums can hold.
inline float reliability(float soft)
{
    return std::isnan(soft) ? 0 : std::min(std::abs(soft), 1e30F);
}

//! Packs the hard decisions: 1 for a positive value.
void pack_signs(const float* soft, size_t n, uint64_t* word);

//! The positions in which a word contradicts the sign received. Erasures never do.
struct Mismatch {
    size_t count = 0;

    //! The sum of their magnitudes. It orders words as the Euclidean distance does.
    double cost = 0;
};

Mismatch measure(const float* soft, size_t n, const uint64_t* word);

/*!
 * Reports the frames whose signs spell a codeword, and lists the others in `noisy`.
 * On such a frame every message agrees with the signs, so BP would return them when it
 * first looks, after `iterations`.
 */
void report_clean_frames(const Code& code,
                         const float* soft,
                         size_t frames,
                         size_t iterations,
                         const Report& report,
                         std::vector<uint32_t>& noisy);

} // namespace gr::mbbp
