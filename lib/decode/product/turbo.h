// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/engine/plan.h"

namespace gr::mbbp {

/*!
 * Turbo decoding of a product code (Pyndiah, 1998): the rows' and the
 * columns' soft-output decoders hand each other their extrinsic LLRs, until the signs of the
 * posteriors are a codeword.
 *
 * The soft output is that of the last pass. Its wrong signs are from a third to twice as many as
 * their sizes predict, and several times as many at rates below 0.1. The confidence weighs the word
 * against the rectangles that a longer search finds, and against the other codewords as if they lay
 * at random. It misses rivals that are sums of rectangles, and so understates small doubts.
 */
Plan plan_turbo(const Request& request);

} // namespace gr::mbbp
