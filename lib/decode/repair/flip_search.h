// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/repair/flip_order.h"

#include <optional>

namespace gr::mbbp {

//! A packet's framing and CRC, which judge the bits with some flipped.
class PacketCheck
{
public:
    enum class Verdict {
        impossible, //!< it had no chance to pass, as with a wrong length
        failed,
        passed
    };

    virtual ~PacketCheck() = default;

    virtual Verdict judge(const FlipOrder& flips) = 0;

    //! Returns the bytes of a pattern that has passed.
    virtual std::vector<uint8_t> bytes(const FlipOrder& flips) = 0;
};

struct SearchLimits {
    //! The chance that a wrong pattern passes, unless it is impossible.
    double chance;

    //! The most probability that the packet is wrong.
    double most_doubt;

    //! The weight of there being no packet at all, on the scale of the patterns' probabilities.
    double no_packet;

    size_t tries_to_find;

    //! The search for rivals to a packet that was found ends after so many tries in all.
    size_t tries_to_confirm;
};

struct FoundPacket {
    std::vector<uint8_t> bytes;
    size_t flips;
    double doubt; //!< the probability that it is wrong, which may be past the limit
};

/*!
 * Returns the likeliest packet that passes a check, unless none could stay within the limit.
 *
 * Its doubt is the share of its rivals in the probability of all patterns that pass. Those that
 * were not tried are taken to pass by chance. So a search that goes on after the packet is found,
 * and meets no rival, makes it surer.
 */
std::optional<FoundPacket>
search_flips(FlipOrder& flips, PacketCheck& check, const SearchLimits& limits);

} // namespace gr::mbbp
