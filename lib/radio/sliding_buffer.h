// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::mbbp {

/*!
 * Holds the part of a stream that is still needed, in one piece of memory. An item keeps its
 * position, which counts from the start of the stream, when older items are forgotten.
 */
template <class Item>
class SlidingBuffer
{
public:
    SlidingBuffer() = default;
    explicit SlidingBuffer(int64_t first) : d_first(first) {}

    //! The buffer holds the positions from first() up to, but not including, end().
    int64_t first() const { return d_first; }
    int64_t end() const { return d_first + static_cast<int64_t>(d_items.size()); }

    const Item& operator[](int64_t position) const { return d_items[position - d_first]; }

    //! Points to the items from a position on, which may be end(), until the buffer next changes.
    const Item* from(int64_t position) const { return d_items.data() + (position - d_first); }

    void append(const Item& item) { d_items.push_back(item); }
    void append(const Item* items, size_t count)
    {
        d_items.insert(d_items.end(), items, items + count);
    }

    //! Appends `count` items, and returns them for the caller to fill in.
    Item* extend(size_t count)
    {
        d_items.resize(d_items.size() + count);
        return d_items.data() + (d_items.size() - count);
    }

    /*!
     * Lets the buffer drop the items before a position. It waits until they are more than half of
     * what it holds, so that it moves fewer items than it drops.
     */
    void forget_before(int64_t position)
    {
        const int64_t spent = std::min(position, end()) - d_first;
        if (spent > static_cast<int64_t>(d_items.size() / 2)) {
            d_items.erase(d_items.begin(), d_items.begin() + spent);
            d_first += spent;
        }
    }

private:
    std::vector<Item> d_items;
    int64_t d_first = 0;
};

} // namespace gr::mbbp
