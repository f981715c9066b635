// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/sync/trace.h"

namespace gr::mbbp {

/*!
 * Returns whether the fine detail of some cells is that of white Gaussian noise.
 *
 * The noise of an open squelch is the phase step of narrow-band noise. Its means over a symbol have
 * flatter tails than a Gaussian's, just as those of a weak signal do. But its samples have clicks,
 * or a bound, or have been filtered.
 *
 * \param variance That which the noise is thought to leave in the mean over a symbol.
 */
bool has_white_noise(const CellStream& stream, Span cells, double variance);

} // namespace gr::mbbp
