// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mbbp/decoder.h>

namespace gr::mbbp {

/*!
 * n soft values in (positive means 1), k message bits out, one to a byte.
 *
 * Two optional outputs have one item a word: valid (byte) and corrected (int).
 * Tags move to their word's start on every output.
 */
class MBBP_API decoder_fb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<decoder_fb>;

    static sptr make(std::shared_ptr<const Decoder> decoder);
};

} // namespace gr::mbbp
