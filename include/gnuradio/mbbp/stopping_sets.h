// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/bit_matrix.h>
#include <gnuradio/mbbp/search_progress.h>

namespace gr::mbbp {

/*!
 * Counts the sets of columns that no row meets exactly once.
 * \return The count for each size from 0 (left at zero) to `max_size`.
 */
MBBP_API std::vector<uint64_t>
count_stopping_sets(const BitMatrix& checks, size_t max_size, const SearchProgress& progress = {});

} // namespace gr::mbbp
