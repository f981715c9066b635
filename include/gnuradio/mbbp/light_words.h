// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/bit_matrix.h>

namespace gr::mbbp {

/*!
 * The number of words of each weight, 0 to n, that independent rows span.
 * \throws std::invalid_argument past max_listed_dimension rows.
 */
MBBP_API std::vector<uint64_t> weight_distribution(const BitMatrix& generator);

/*!
 * Light nonzero words that independent rows span, lightest first: at most `limit`, and
 * one for each orbit under cyclic shifts of the first `cycle` positions.
 *
 * Up to max_listed_dimension rows, no lighter word is missed. Past that the words come
 * from an information-set search of fixed length, the same on every machine for a seed.
 */
MBBP_API BitMatrix light_words(const BitMatrix& generator,
                               size_t cycle,
                               size_t limit,
                               uint64_t seed);

} // namespace gr::mbbp
