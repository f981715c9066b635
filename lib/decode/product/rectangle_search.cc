// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/product/rectangle_search.h"

#include <gnuradio/mbbp/limits.h>

#include "code/split_mix.h"
#include "decode/engine/metric.h"

#include <cfloat>

namespace gr::mbbp {
namespace {

// To tune these: the errors, the confidence and the speed in
//     .venv/bin/python benchmarks/product_codes.py
constexpr size_t most_starts = 16; // one vector's worth
constexpr size_t most_moves = 4;
constexpr size_t rounds_for_confidence = 4;

// Sums of several LLRs are sharper than they need be, and would leave a float's range.
constexpr float softening = 0.5F;

static_assert(max_component_length <= 256, "a position must fit in a byte");

float gain_of_flip(float llr, uint8_t bit) { return llr * static_cast<float>(1 - 2 * bit); }

} // namespace

RectangleSearch::Side::Side(const Code& side_code,
                            SoftOutput& side_decoder,
                            Strides lines,
                            size_t starts)
    : code(side_code),
      decoder(side_decoder),
      strides(lines),
      anchors(starts),
      words(starts, code.n())
{
}

bool RectangleSearch::Side::has_codeword(size_t start) const
{
    return weight(words.row(start), words.limbs()) > 0 &&
           code.parity_check_matrix().annihilates(words.row(start));
}

RectangleSearch::RectangleSearch(const Code& product, SoftOutput& rows, SoftOutput& columns)
    : d_starts(std::min(most_starts, product.column_code()->n())),
      d_across(*product.row_code(), rows, Strides::rows_of(product.row_code()->n()), d_starts),
      d_down(*product.column_code(), columns, Strides::columns_of(d_across.code.n()), d_starts),
      d_llrs(d_starts * std::max(d_across.code.n(), d_down.code.n())),
      d_extrinsic(d_llrs.size()),
      d_gains(product.n()),
      d_keys(product.n()),
      d_weakest(d_down.code.n())
{
}

template <class Visit>
void RectangleSearch::for_each_bit(size_t start, Visit visit) const
{
    for_each_one(d_down.words.row(start), d_down.words.limbs(), [&](size_t i) {
        for_each_one(d_across.words.row(start), d_across.words.limbs(), [&](size_t j) {
            visit(i * d_across.code.n() + j);
        });
    });
}

void RectangleSearch::improve(const Frame& frame, uint8_t* word)
{
    d_frame = frame;
    // As integers, magnitudes keep their order.
    std::memcpy(d_keys.data(), frame.posteriors, d_keys.size() * sizeof(float));
    const auto width = static_cast<int32_t>(d_across.code.n());
    for (size_t first = 0; first < d_keys.size(); first += width) {
        int32_t* keys = &d_keys[first];
        for (int32_t j = 0; j < width; ++j) {
            keys[j] = (keys[j] & 0x7FFFFF00) | j;
        }
    }

    start_afresh(word);
    for (size_t move = 0;; ++move) {
        set_word(word);
        fit(d_down, d_across);
        collect_rivals();
        const auto best = std::min_element(
            d_rivals.begin(), d_rivals.end(), [](Rival a, Rival b) { return a.cost < b.cost; });
        if (best == d_rivals.end() || best->cost >= 0 || move == most_moves) {
            return;
        }
        for_each_bit(best->start, [word](size_t j) { word[j] ^= 1U; });
    }
}

double RectangleSearch::mass_of_rivals(const uint8_t* word, double gain)
{
    for (size_t round = 0; round < rounds_for_confidence; ++round) {
        if (round > 0) {
            start_afresh(word);
            fit(d_down, d_across);
            collect_rivals();
        }
        fit(d_across, d_down);
        collect_rivals();
    }
    double mass = 0;
    for (const Rival& rival : d_rivals) {
        mass += bounded_exp(-rival.cost / gain);
    }
    return mass;
}

void RectangleSearch::set_word(const uint8_t* word)
{
    const float* channel = d_frame.channel;
    std::transform(channel, channel + d_gains.size(), word, d_gains.begin(), gain_of_flip);
    d_rivals.clear();
}

void RectangleSearch::start_afresh(const uint8_t* word)
{
    const size_t width = d_across.code.n();
    for (size_t i = 0; i < d_weakest.size(); ++i) {
        int32_t least = INT32_MAX;
        for (size_t j = 0; j < width; ++j) {
            least = std::min(least, d_keys[i * width + j]);
        }
        d_weakest[i] = uint64_t{ static_cast<uint32_t>(least) } << 8 | i;
    }
    std::sort(d_weakest.begin(), d_weakest.end());
    for (size_t start = 0; start < d_starts; ++start) {
        const size_t i = d_down.anchors[start] = d_weakest[start] & 0xFF;
        const size_t j = d_across.anchors[start] = d_weakest[start] >> 8 & 0xFF;
        d_keys[i * width + j] |= 0x7FFFFF00;
        const float* told = d_frame.told + i * width;
        std::transform(told, told + width, word + i * width, &d_llrs[start * width], gain_of_flip);
    }
    decode(d_across);
}

void RectangleSearch::fit(Side& side, const Side& other)
{
    const size_t n = side.code.n();
    const size_t step = side.strides.bit;
    std::fill(d_llrs.begin(), d_llrs.end(), 0.0F);
    for (size_t start = 0; start < d_starts; ++start) {
        float* sums = &d_llrs[start * n];
        for_each_one(other.words.row(start), other.words.limbs(), [&](size_t line) {
            const float* gains = &d_gains[side.strides.at(line, 0)];
            for (size_t j = 0; j < n; ++j) {
                sums[j] += softening * gains[j * step];
            }
        });
    }
    decode(side);
}

void RectangleSearch::decode(Side& side)
{
    const size_t n = side.code.n();
    for (size_t start = 0; start < d_starts; ++start) {
        d_llrs[start * n + side.anchors[start]] = FLT_MAX / 2;
    }
    side.decoder.compute_extrinsic(
        { d_llrs.data(), d_starts, Strides::rows_of(n), d_extrinsic.data() });
    for (size_t j = 0; j < d_starts * n; ++j) {
        d_llrs[j] += d_extrinsic[j];
    }
    for (size_t start = 0; start < d_starts; ++start) {
        pack_signs(&d_llrs[start * n], n, side.words.row(start));
    }
}

void RectangleSearch::collect_rivals()
{
    for (size_t start = 0; start < d_starts; ++start) {
        Rival rival{ 0, 0, start };
        for (const BitMatrix* words : { &d_across.words, &d_down.words }) {
            for (size_t limb = 0; limb < words->limbs(); ++limb) {
                rival.fingerprint = SplitMix(rival.fingerprint ^ words->row(start)[limb]).next();
            }
        }
        const auto is_same = [&](Rival known) { return known.fingerprint == rival.fingerprint; };
        if (std::none_of(d_rivals.begin(), d_rivals.end(), is_same) &&
            d_across.has_codeword(start) && d_down.has_codeword(start)) {
            for_each_bit(start, [&](size_t j) { rival.cost -= d_gains[j]; });
            d_rivals.push_back(rival);
        }
    }
}

} // namespace gr::mbbp
