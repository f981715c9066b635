// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/bit_matrix.h>

namespace gr::mbbp {

/*!
 * A lower bound on the minimum distance of the code that independent rows span, as high
 * as some milliseconds can prove. For many codes of up to 64 bits it is the distance.
 */
MBBP_API size_t prove_distance(const BitMatrix& generator);

} // namespace gr::mbbp
