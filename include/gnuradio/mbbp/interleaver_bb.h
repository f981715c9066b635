// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mbbp/code.h>

namespace gr::mbbp {

/*!
 * Interleaves the bits of `depth` codewords, for deinterleaver_ff. Tags keep their offsets. Words
 * of the message 0 fill the last block of a stream.
 */
class MBBP_API interleaver_bb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<interleaver_bb>;

    //! \throws std::invalid_argument if a block would have more than 2^20 bits.
    static sptr make(const std::shared_ptr<const Code>& code, int depth = 32);
};

} // namespace gr::mbbp
