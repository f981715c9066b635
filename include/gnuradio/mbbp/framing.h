// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/code.h>

#include <cstdint>
#include <memory>
#include <optional>

namespace gr::mbbp {

//! The message bits that count a body's bytes, the highest first. There are at most 13.
struct LengthField {
    size_t first;
    size_t bits;
};

//! Where a protocol puts its sync word and its code bits. Bits are one to a byte.
struct FrameLayout {
    //! From 1 to 16 sync words of the same length, which is from 6 symbols to 512 bits.
    std::vector<std::vector<uint8_t>> sync;

    /*!
     * Where the code bits lie, in the decoder's order, counted from the first bit after the sync
     * word. Those before the sync word are negative. They may lie up to 65,536 bits away.
     */
    std::vector<int64_t> take;

    //! For each of those, the scrambling bit that the sender added; or none.
    std::vector<uint8_t> mask{};

    //! 2, with 1 sent as +1; or 4, with the pairs 01, 00, 10, 11 sent as +3, +1, -1, -3.
    size_t levels = 2;

    //! If it is given, the code bits are whole words of it, and help to tell true syncs from false.
    std::shared_ptr<const Code> code{};

    //! The bits from one frame to the next, if they follow at a steady pace, or 0.
    size_t period = 0;

    //! Whether a sync word upside down marks another kind of frame. That needs the code.
    bool inverse_differs = false;

    /*!
     * The false frames to allow for each symbol of noise. By default 1e-6, or as few as a short
     * sync word allows.
     */
    std::optional<double> false_rate{};

    //! If it is given, the code bits are a header, and a body follows them. That needs the code.
    std::optional<LengthField> length_field{};
};

//! A FrameLayout that has been checked. It never changes.
class MBBP_API Framing
{
public:
    //! \throws std::invalid_argument
    explicit Framing(FrameLayout layout);

    const FrameLayout& layout() const { return d_layout; }

    size_t bits_per_symbol() const { return d_layout.levels / 2; }

    //! The layout's, or the default.
    double false_rate() const;

private:
    FrameLayout d_layout;
};

} // namespace gr::mbbp
