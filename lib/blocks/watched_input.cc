// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/watched_input.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>

namespace gr::mbbp {

int items_to_await(const gr::block& block, unsigned port, size_t wanted)
{
    const gr::buffer_reader_sptr reader = block.detail()->input(port);
    const gr::thread::scoped_lock lock(*reader->mutex());
    return reader->done() ? 1 : static_cast<int>(wanted);
}

bool offers_its_last(const gr::block& block, unsigned port, int items)
{
    const gr::buffer_reader_sptr reader = block.detail()->input(port);
    const gr::thread::scoped_lock lock(*reader->mutex());
    return reader->done() && reader->items_available() == items;
}

bool WatchedInput::start()
{
    const gr::buffer_reader_sptr reader =
        d_block.detail() ? d_block.detail()->input(d_port) : nullptr;
    const bool is_new = d_reader.lock() != reader || d_ended || d_cut_short;
    if (is_new) {
        d_reader = reader;
        d_taken = 0;
        d_ended = false;
        d_cut_short = false;
    }
    d_left = reader && !is_new ? std::min(d_left, reader->items_available()) : 0;
    return is_new;
}

bool WatchedInput::has_news() const
{
    const gr::buffer_reader_sptr reader = d_block.detail()->input(d_port);
    const gr::thread::scoped_lock lock(*reader->mutex());
    return !d_ended && (reader->done() || reader->items_available() > d_left);
}

std::vector<gr::tag_t> WatchedInput::tags(size_t count) const
{
    const uint64_t first = d_block.nitems_read(d_port) + d_left;
    std::vector<gr::tag_t> tags;
    d_block.detail()->get_tags_in_range(tags, d_port, first, first + count, d_block.unique_id());
    for (gr::tag_t& tag : tags) {
        tag.offset += d_taken - first;
    }
    return tags;
}

void WatchedInput::consume(size_t count)
{
    const int used = d_left + static_cast<int>(count);
    d_taken += count;
    d_left = std::min(used, 1);
    d_block.consume(static_cast<int>(d_port), used - d_left);
}

} // namespace gr::mbbp
