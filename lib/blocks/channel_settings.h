// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/error_curve.h>

#include "blocks/metadata.h"
#include "blocks/tags.h"

namespace gr::mbbp {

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
                             { "seed", pmt::from_uint64(seed) } });
    }

    Constellation constellation;
    double code_rate;
    FadingModel fading;
    uint64_t seed;
};

//! A point with no counts and that description's settings, or nothing if it is not one.
inline std::optional<CurvePoint> described_point(const pmt::pmt_t& description)
{
    const auto entry = [&](const char* key) {
        return pmt::dict_ref(description, pmt::intern(key), pmt::PMT_NIL);
    };
    try {
        return CurvePoint{ 0,
                           pmt::c32vector_elements(entry("constellation")),
                           { pmt::to_double(entry("k_factor")),
                             pmt::to_uint64(entry("fade_symbols")),
                             pmt::to_double(entry("doppler")) },
                           pmt::to_uint64(entry("seed")) };
    } catch (const std::logic_error&) {
        return std::nullopt;
    }
}

} // namespace gr::mbbp
