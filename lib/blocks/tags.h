// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>

#include "radio/constellation.h"

#include <optional>

namespace gr::mbbp {

//! The key that a block's argument names. An empty name gives null, which matches no tag.
pmt::pmt_t key_or_none(const std::string& name);

/*!
 * The value of a length tag, behind a block that turns words of `items_in` into `items_out`. The
 * length reaches to where the next packet's tag will move, so that packets still adjoin.
 */
pmt::pmt_t
rescaled_length(const pmt::pmt_t& length, size_t into_word, size_t items_in, size_t items_out);

//! The keys of the tags of mapper_bc and channel_cc, whose headers describe them.
struct ChannelKeys {
    const pmt::pmt_t constellation = pmt::intern("constellation");
    const pmt::pmt_t noise_variance = pmt::intern("noise_variance");
    const pmt::pmt_t channel = pmt::intern("channel");
    const pmt::pmt_t sweep = pmt::intern("sweep");
    const pmt::pmt_t ebn0_db = pmt::intern("ebn0_db");
};

//! These give nothing for any other value, since other blocks may use the same keys.
std::optional<double> finite_number_in(const pmt::pmt_t& value);
std::optional<Constellation> constellation_in(const pmt::pmt_t& value);

pmt::pmt_t points_of(const Constellation& constellation);

/*!
 * Moves the "ebn0_db" tags of an interleaver's block, all of whose words have had each of its
 * levels. An end goes to the block's start, and a beginning to its last item. A stretch that lies
 * within the block loses its beginning.
 *
 * \param tags In order, before and after.
 */
void spread_level_tags(std::vector<gr::tag_t>& tags, uint64_t start, size_t length);

} // namespace gr::mbbp
