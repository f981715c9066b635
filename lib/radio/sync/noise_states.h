// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/constellation.h"

namespace gr::mbbp {

/*!
 * Returns the LLRs of FSK symbols, with a hidden Markov model of the noise (Gilbert and Elliott).
 * A symbol has the usual Gaussian noise, or is hit by a click, or is no signal at all. So a
 * doubtful value never looks sure, and the loud noise beside a burst counts for nothing.
 *
 * \param values On the scale of the levels. NaN is an erasure.
 * \param variance Of the usual noise.
 */
std::vector<float>
robust_llrs(const std::vector<float>& values, float variance, const Constellation& levels);

} // namespace gr::mbbp
