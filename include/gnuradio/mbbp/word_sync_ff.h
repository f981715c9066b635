// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mbbp/code.h>

#include <memory>

namespace gr::mbbp {

/*!
 * Finds where the words of a code start among soft symbols, at any gain, and passes on whole words.
 *
 * The first word of each lock has a tag "word_sync", whose value is its offset in the input.
 * Other tags go with their symbols.
 *
 * A word waits for the symbol after it, and for more words if it fits badly. The end of the stream
 * frees them. The block logs a warning if words fit at several offsets for long.
 */
class MBBP_API word_sync_ff : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<word_sync_ff>;

    //! \throws std::invalid_argument if no stream of the code could show its boundaries.
    static sptr make(const std::shared_ptr<const Code>& code);
};

} // namespace gr::mbbp
