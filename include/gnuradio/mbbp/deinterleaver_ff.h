// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mbbp/code.h>

namespace gr::mbbp {

/*!
 * Undoes interleaver_bb, for soft values. Tags keep their offsets, except that those of channel_cc
 * move so as to leave a block with two levels uncounted.
 */
class MBBP_API deinterleaver_ff : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<deinterleaver_ff>;

    /*!
     * \param align Finds where the blocks start, as word_sync_ff does for words. Without it, the
     *        stream starts with one.
     */
    static sptr make(const std::shared_ptr<const Code>& code, int depth = 32, bool align = false);
};

} // namespace gr::mbbp
