// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/bit_matrix.h>
#include <gnuradio/mbbp/search_progress.h>

namespace gr::mbbp {

/*!
 * The number of words of each weight, 0 to n, that independent rows span.
 * \throws std::invalid_argument past max_counted_dimension() rows.
 */
MBBP_API std::vector<uint64_t> weight_distribution(const BitMatrix& generator,
                                                   const SearchProgress& progress = {});

//! The most rows whose span weight_distribution() lists, which takes some seconds.
MBBP_API size_t max_counted_dimension(size_t length);

/*!
 * Light nonzero words that independent rows span, lightest first: at most `limit`, and
 * one for each orbit under cyclic shifts of the first `cycle` positions, which must
 * take the span to itself. For a span with no such symmetry, `cycle` is 1.
 *
 * Up to max_listed_dimension rows, no lighter word is missed. Past that the words come
 * from an information-set search of bounded length, the same on every machine for a seed.
 */
MBBP_API BitMatrix light_words(const BitMatrix& generator,
                               size_t cycle,
                               size_t limit,
                               uint64_t seed,
                               const SearchProgress& progress = {});

} // namespace gr::mbbp
