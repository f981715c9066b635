// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <algorithm>
#include <climits>

namespace gr::mbbp {

/*!
 * For the forecast() of a block that works on so many items at once, and on fewer at the end of its
 * input. It returns 1 once no more will come.
 */
int items_to_await(const gr::block& block, unsigned port, size_t wanted);

//! For general_work(): whether the input ends after so many more items.
bool offers_its_last(const gr::block& block, unsigned port, int items);

/*!
 * An input whose end a block wants to hear of.
 *
 * A sink is not called at the end of its input, and by stop() the blocks after it have been told
 * that no more is coming. So the last item that was taken stays in the buffer, and the block ends
 * itself with WORK_DONE. It already has that item, so nothing waits for it.
 */
class WatchedInput
{
public:
    WatchedInput(gr::block& block, unsigned port) : d_block(block), d_port(port) {}

    //! For start(). Returns whether a new stream begins. After an unlock the old one goes on,
    //! unless the lock cut take() short.
    bool start();

    //! Whether take() has items to give, or the news of the end.
    bool has_news() const;

    //! For forecast(): the items with which it will.
    int needed() const { return has_news() ? d_left : d_left + 1; }

    /*!
     * For general_work(), with what that is offered. Calls use(items, count) with up to `most` new
     * ones, and then consumes them.
     */
    template <class Item, class Use>
    void take(const void* items, int offered, Use use, size_t most = INT_MAX)
    {
        const Item* fresh = static_cast<const Item*>(items) + d_left;
        const size_t count = std::min<size_t>(offered - d_left, most);
        d_ended = offers_its_last(d_block, d_port, d_left + static_cast<int>(count));
        d_cut_short = true; // unless use() returns
        use(fresh, count);
        d_cut_short = false;
        consume(count);
    }

    //! Within take(): the tags on its `count` items, in order, with offsets that count as taken().
    std::vector<gr::tag_t> tags(size_t count) const;

    //! Whether take() has given the stream's last item, or is giving it.
    bool has_ended() const { return d_ended; }

    //! The items taken since the stream began.
    uint64_t taken() const { return d_taken; }

private:
    void consume(size_t count);

    gr::block& d_block;
    const unsigned d_port;
    std::weak_ptr<gr::buffer_reader> d_reader;
    uint64_t d_taken = 0;
    int d_left = 0; // the items at the start of the buffer that are taken already
    bool d_ended = false;
    bool d_cut_short = false;
};

} // namespace gr::mbbp
