// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/engine/plan.h"

namespace gr::mbbp {

/*!
 * Adaptive BP (Jiang and Narayanan, 2006). Before each iteration of damped sum-product, the
 * parity-check matrix is made sparse in the columns of the least reliable bits.
 *
 * Of their variations it has only the degree-2 random connection. It leaves out an algebraic
 * decoder in each iteration, restarts with other groups of unreliable bits, adaptation by symbols,
 * and partial updates. Its random draws follow from the seed alone.
 */
Plan plan_adaptive_bp(const Request& request);

} // namespace gr::mbbp
