// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/tags.h"

#include <cmath>

namespace gr::mbbp {

pmt::pmt_t key_or_none(const std::string& name)
{
    return name.empty() ? nullptr : pmt::intern(name);
}

pmt::pmt_t
rescaled_length(const pmt::pmt_t& length, size_t into_word, size_t items_in, size_t items_out)
{
    const bool is_unsigned = pmt::is_uint64(length);
    if (!is_unsigned && !(pmt::is_integer(length) && pmt::to_long(length) >= 0)) {
        return length;
    }
    const uint64_t items = (into_word + pmt::to_uint64(length)) / items_in * items_out;
    return is_unsigned ? pmt::from_uint64(items) : pmt::from_long(static_cast<long>(items));
}

std::optional<double> finite_number_in(const pmt::pmt_t& value)
{
    if ((pmt::is_real(value) || pmt::is_integer(value)) && std::isfinite(pmt::to_double(value))) {
        return pmt::to_double(value);
    }
    return std::nullopt;
}

std::optional<Constellation> constellation_in(const pmt::pmt_t& value)
{
    if (!pmt::is_c32vector(value)) {
        return std::nullopt;
    }
    try {
        return Constellation::of(pmt::c32vector_elements(value));
    } catch (const std::invalid_argument&) {
        return std::nullopt;
    }
}

pmt::pmt_t points_of(const Constellation& constellation)
{
    const Samples points(constellation.points().begin(), constellation.points().end());
    return pmt::init_c32vector(points.size(), points);
}

void spread_level_tags(std::vector<gr::tag_t>& tags, uint64_t start, size_t length)
{
    static const ChannelKeys keys;
    bool ends_later = false;
    for (size_t i = tags.size(); i-- > 0;) {
        gr::tag_t& tag = tags[i];
        if (tag.key != keys.ebn0_db) {
            continue;
        }
        if (!finite_number_in(tag.value)) {
            ends_later = true;
            tag.offset = start;
        } else if (ends_later) {
            tags.erase(tags.begin() + static_cast<ptrdiff_t>(i));
        } else if (tag.offset != start) {
            tag.offset = start + length - 1;
        }
    }
    std::stable_sort(tags.begin(), tags.end(), gr::tag_t::offset_compare);
}

} // namespace gr::mbbp
