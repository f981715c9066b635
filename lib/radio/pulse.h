// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::mbbp {

/*!
 * Evaluates the root-raised-cosine pulse, which has unit energy.
 * \param time Counts symbols from the pulse's peak.
 * \param excess The excess bandwidth, or roll-off.
 */
double pulse(double time, double excess);

} // namespace gr::mbbp
