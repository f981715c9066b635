// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/packet_receiver.h>

#include <optional>

namespace gr::mbbp {

//! The two tones of audio FSK, in cycles a symbol. Bell 202's are 1 and 2200 / 1200.
struct TonePair {
    double mark;
    double space;
};

struct HdlcSettings {
    //! The bytes of a frame, without its CRC.
    size_t min_length = 15;
    size_t max_length = 1024;

    //! Whether a 0 is sent as a change of level. Without that, a positive value means 1.
    bool nrzi = true;

    //! Whether the bits are scrambled by 1 + x^12 + x^17.
    bool g3ruh = false;

    //! Need not be whole. With exactly 1 the samples are the symbols.
    double samples_per_symbol = 1;

    //! If they are given, the samples are audio of these tones.
    std::optional<TonePair> tones{};

    //! The most probability that a frame which is given is wrong.
    double false_rate = 1e-3;
};

/*!
 * Makes a receiver that finds HDLC frames and repairs them by their CRC. It gives each within some
 * 900 symbols of its end.
 *
 * \throws std::invalid_argument
 */
MBBP_API std::unique_ptr<PacketReceiver> make_receiver(const HdlcSettings& settings);

} // namespace gr::mbbp
