// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/tags.h"

#include <mutex>
#include <utility>

namespace gr::mbbp {

/*!
 * Tells a block behind a mapper when to change its constellation. Once the stream has had a
 * mapper's tag, the block's own setter waits for a new stream, or the two would change at different
 * bits.
 */
class ConstellationChoice
{
public:
    //! For the setter, on any thread. \throws std::invalid_argument
    void request(const Samples& points)
    {
        Constellation constellation = Constellation::of(points);
        const std::lock_guard lock(d_mutex);
        d_requested = std::move(constellation);
    }

    //! For start().
    void restart() { d_follows_mapper = false; }

    //! These two return the constellation to change to, if there is one.
    std::optional<Constellation> take_request()
    {
        const std::lock_guard lock(d_mutex);
        return d_follows_mapper ? std::nullopt : std::exchange(d_requested, std::nullopt);
    }

    std::optional<Constellation> follow(const gr::tag_t& tag)
    {
        std::optional<Constellation> constellation = constellation_in(tag.value);
        d_follows_mapper = d_follows_mapper || constellation.has_value();
        return constellation;
    }

private:
    std::mutex d_mutex; // for the request
    std::optional<Constellation> d_requested;
    bool d_follows_mapper = false;
};

} // namespace gr::mbbp
