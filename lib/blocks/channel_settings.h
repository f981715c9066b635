// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/fading_model.h>

#include "blocks/metadata.h"
#include "blocks/tags.h"

namespace gr::mbbp {

//! At each end of a stretch lies a margin, in which nothing is counted.
constexpr uint64_t margins_in_a_stretch = 32;

//! All that sets a channel_cc apart from another, but for its levels.
struct ChannelSettings {
    //! The value of the tag "channel".
    pmt::pmt_t description() const
    {
        return metadata_of({ { "constellation", points_of(constellation) },
                             { "code_rate", pmt::from_double(code_rate) },
                             { "k_factor", pmt::from_double(fading.k_factor) },
                             { "fade_symbols", pmt::from_uint64(fading.fade_symbols) },
                             { "doppler", pmt::from_double(fading.doppler) },
                             { "seed", pmt::from_uint64(seed) },
                             { "stretch", pmt::from_uint64(stretch) } });
    }

    //! The message bits between a stretch's margins.
    double counted_bits() const
    {
        const uint64_t symbols = stretch - 2 * (stretch / margins_in_a_stretch);
        return static_cast<double>(symbols * constellation.bits()) * code_rate;
    }

    Constellation constellation;
    double code_rate;
    FadingModel fading;
    uint64_t seed;
    uint64_t stretch; //!< in symbols
};

//! Nothing if the value is no description.
inline std::optional<ChannelSettings> settings_in(const pmt::pmt_t& description)
{
    const auto entry = [&](const char* key) {
        return pmt::dict_ref(description, pmt::intern(key), pmt::PMT_NIL);
    };
    try {
        return ChannelSettings{ Constellation::of(pmt::c32vector_elements(entry("constellation"))),
                                pmt::to_double(entry("code_rate")),
                                { pmt::to_double(entry("k_factor")),
                                  pmt::to_uint64(entry("fade_symbols")),
                                  pmt::to_double(entry("doppler")) },
                                pmt::to_uint64(entry("seed")),
                                pmt::to_uint64(entry("stretch")) };
    } catch (const std::logic_error&) {
        return std::nullopt;
    }
}

} // namespace gr::mbbp
