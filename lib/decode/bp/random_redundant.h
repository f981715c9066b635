// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/engine/plan.h"

namespace gr::mbbp {

/*!
 * Random redundant decoding (Halford and Chugg, 2008): damped BP on one matrix, with the frame
 * permuted by a random automorphism of the code after every few iterations.
 *
 * The matrix has n - k rows. It starts as the systematic one, and the search of code/short_cycles.h
 * improves it. Codes with more than about 200 checks can use up that search's budget.
 *
 * A round is 2 iterations of flooding sum-product, whose damped extrinsic LLRs are added to the
 * frame's. An attempt starts from the LLRs received, and runs rounds for up to `iterations`. There
 * are up to 20 attempts, and the damping rises in equal steps from 0.08 in the first to 1 in the
 * last. The automorphisms follow from the seed alone.
 */
Plan plan_random_redundant(const Request& request);

} // namespace gr::mbbp
