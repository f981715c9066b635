// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/decoder.h>

#include <array>

namespace gr::mbbp {

//! How far a search goes.
struct Effort {
    //! The most work on a frame: see PatternSearch::work.
    uint64_t budget;

    //! The search ends when at most exp(log_risk) better words are expected to be left.
    double log_risk;
};

/*!
 * To tune, on BCH (127,64) from 1 to 4 dB: effort 2 must beat OSD-3 and effort 3 OSD-4, and
 * each risk is the highest that adds under 3 % to the errors that its budget leaves.
 */
constexpr std::array<Effort, max_effort + 1> efforts = { {
    { uint64_t{ 1 } << 13, -4 },
    { uint64_t{ 1 } << 16, -6 },
    { uint64_t{ 1 } << 19, -9 },
    { uint64_t{ 1 } << 23, -12 },
    { uint64_t{ 1 } << 27, -15 },
} };

//! Up to length 64 a larger budget is seldom used, but then ends in a proof. Long codes need one.
inline uint64_t budget_for(const Code& code, size_t effort)
{
    return efforts[effort].budget * (code.n() <= 64 ? 16 : code.n() <= longest_short_code ? 1 : 2);
}

} // namespace gr::mbbp
