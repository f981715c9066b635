// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/algebraic/reed_solomon.h"
#include "decode/repair/flip_search.h"

namespace gr::mbbp {

/*!
 * Generalised minimum-distance decoding (Forney, 1966): it erases more and more of the weakest
 * bytes, until it finds a codeword whose doubt is within the limit. That doubt is a bound on the
 * chance that random bits come as near to a codeword.
 *
 * \param llrs Eight for each byte, the highest bit first.
 */
std::optional<FoundPacket>
search_erasures(const ReedSolomon& code, const std::vector<float>& llrs, double most_doubt);

} // namespace gr::mbbp
