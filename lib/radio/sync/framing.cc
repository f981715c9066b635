// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/framing.h>
#include <gnuradio/mbbp/limits.h>

#include "code/refuse.h"

#include <algorithm>
#include <cmath>

namespace gr::mbbp {
namespace {

constexpr double usual_false_rate = 1e-6;

// By default a frame needs at most the first of these shares of a clean frame's evidence. A caller
// may ask for up to the second.
constexpr double most_share = 0.68;
constexpr double clean_share = 0.75;

//! Counts the bits of the sync word, and the code's checks.
double known_bits(const FrameLayout& layout)
{
    size_t bits = layout.sync.front().size();
    if (const auto& code = layout.code) {
        bits += layout.take.size() / code->n() * (code->n() - code->k());
    }
    return static_cast<double>(bits);
}

void require_bits(const char* name, const std::vector<uint8_t>& bits)
{
    if (std::any_of(bits.begin(), bits.end(), [](uint8_t bit) { return bit > 1; })) {
        refuse(name, " must hold 0 and 1 only, one bit to an item");
    }
}

void check_sync(const FrameLayout& layout)
{
    require_range("the number of sync words", layout.sync.size(), 1, max_sync_words);
    const size_t width = layout.levels / 2;
    const size_t length = layout.sync.front().size();
    require_range("the bits of a sync word", length, min_sync_symbols * width, max_sync_bits);
    if (length % width != 0) {
        refuse("with 4 levels a sync word is pairs of bits, but it has ", length);
    }
    for (const std::vector<uint8_t>& word : layout.sync) {
        require_bits("sync", word);
        if (word.size() != length) {
            refuse("the sync words must be of one length, not of ", length, " and ", word.size());
        }
        if (std::equal(word.begin() + static_cast<ptrdiff_t>(width), word.end(), word.begin())) {
            refuse("a sync word that stays at one level cannot be told from a DC offset");
        }
    }
}

void check_take(const FrameLayout& layout)
{
    require_range("the number of bits to take", layout.take.size(), 1, max_frame_reach);
    const auto sync_bits = static_cast<int64_t>(layout.sync.front().size());
    const auto reach = static_cast<int64_t>(max_frame_reach);
    for (const int64_t place : layout.take) {
        if (place < -reach || place >= reach) {
            refuse("take must be from ", -reach, " to ", reach - 1, ", not ", place);
        }
        if (place < 0 && place >= -sync_bits) {
            refuse("take has ",
                   place,
                   ", which lies in the sync word; the bit before that is ",
                   -sync_bits - 1);
        }
    }
    std::vector<int64_t> sorted = layout.take;
    std::sort(sorted.begin(), sorted.end());
    if (const auto twice = std::adjacent_find(sorted.begin(), sorted.end());
        twice != sorted.end()) {
        refuse("take has ", *twice, " twice");
    }
    require_bits("mask", layout.mask);
    if (!layout.mask.empty() && layout.mask.size() != layout.take.size()) {
        refuse("mask must have a bit for each of the ",
               layout.take.size(),
               " that are taken, in their order, but has ",
               layout.mask.size());
    }
}

void check_length_field(const FrameLayout& layout)
{
    const auto& field = layout.length_field;
    if (!field) {
        return;
    }
    if (!layout.code) {
        refuse("a length field needs the code, among whose message bits it lies");
    }
    const size_t message_bits = layout.take.size() / layout.code->n() * layout.code->k();
    require_range("the bits of the length field",
                  field->bits,
                  1,
                  std::min(max_length_field_bits, message_bits));
    require_range("the first bit of the length field", field->first, 0, message_bits - field->bits);
}

} // namespace

Framing::Framing(FrameLayout layout) : d_layout(std::move(layout))
{
    if (d_layout.levels != 2 && d_layout.levels != 4) {
        refuse("levels must be 2 or 4, not ", d_layout.levels);
    }
    check_sync(d_layout);
    check_take(d_layout);
    if (d_layout.code && d_layout.take.size() % d_layout.code->n() != 0) {
        refuse("the ",
               d_layout.take.size(),
               " bits that are taken are not a whole number of the code's words of ",
               d_layout.code->n());
    }
    if (d_layout.period > 0 && d_layout.period <= d_layout.sync.front().size()) {
        refuse("period must be longer than the sync word, in bits, not ", d_layout.period);
    }
    if (d_layout.inverse_differs && !d_layout.code) {
        refuse("inverse_differs needs the code, which alone can then tell the polarity");
    }
    check_length_field(d_layout);
    require_chance("false_rate", false_rate());
    if (const double least = std::exp2(-clean_share * known_bits(d_layout)); false_rate() < least) {
        refuse("with so short a sync word even a clean frame would fail a false_rate below ",
               least,
               "; raise it, or give the code");
    }
}

double Framing::false_rate() const
{
    const double least = std::exp2(-most_share * known_bits(d_layout));
    return d_layout.false_rate.value_or(std::max(usual_false_rate, least));
}

} // namespace gr::mbbp
