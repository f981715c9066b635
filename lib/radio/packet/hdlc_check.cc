// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/packet/hdlc_check.h"

#include <algorithm>

namespace gr::mbbp {
namespace {

// The frame check sequence is CRC-16/X-25. Its register is reflected, starts with all ones, and
// holds the residue after a good frame.
constexpr unsigned fcs_taps = 0x8408;
constexpr unsigned fcs_start = 0xFFFF;
constexpr unsigned fcs_residue = 0xF0B8;

constexpr unsigned two_flags = 0x7E7E;
constexpr unsigned ones_before_stuffing = 5;
constexpr int edge = flag_bits;

//! Multiplies a register by x to a power.
uint16_t shifted(unsigned value, int power)
{
    for (; power > 0; --power) {
        value = value >> 1 ^ (value & 1) * fcs_taps;
    }
    for (; power < 0; ++power) {
        const unsigned top = value >> 15;
        value = (value ^ top * fcs_taps) << 1 | top;
    }
    return static_cast<uint16_t>(value);
}

} // namespace

HdlcCheck::HdlcCheck(std::vector<int> delays, size_t least, size_t most)
    : d_delays(std::move(delays)),
      d_least(least),
      d_most(most),
      d_weights{ 1 },
      d_targets{ fcs_residue }
{
}

void HdlcCheck::load(const uint8_t* bits, size_t count)
{
    while (d_weights.size() <= count) {
        d_weights.push_back(shifted(d_weights.back(), -1));
    }
    while (d_targets.size() <= count / 8) {
        d_targets.push_back(shifted(d_targets.back(), -8));
    }
    d_bits = bits;
    d_count = static_cast<int>(count);
    d_flag_errors = two_flags;
    for (int i = 0; i < edge; ++i) {
        d_flag_errors ^= bits[i] << i | bits[d_count - edge + i] << (edge + i);
    }
    d_effects.assign(count + d_delays.back(), {});
    d_plain.resize(count);
    State state;
    for (int i = edge; i <= d_count - edge; ++i) {
        d_plain[i] = state;
        step(state, bits[i]);
    }
}

void HdlcCheck::step(State& state, unsigned bit) const
{
    const bool is_stuffed = state.ones == ones_before_stuffing;
    state.faults += is_stuffed ? static_cast<int32_t>(bit) : 0;
    state.sum ^= is_stuffed ? 0 : bit * d_weights[state.kept];
    state.kept += is_stuffed ? 0 : 1;
    state.ones = static_cast<uint16_t>(bit * (state.ones + 1U));
}

void HdlcCheck::find_turned(const FlipOrder& flips)
{
    d_turned.clear();
    flips.for_each_flip([&](size_t place) {
        for (const int delay : d_delays) {
            const int bit = static_cast<int>(place) + delay - d_delays.back();
            if (bit < 0 || bit >= d_count) {
                continue;
            }
            auto after = d_turned.end();
            while (after != d_turned.begin() && after[-1] > bit) {
                --after;
            }
            if (after != d_turned.begin() && after[-1] == bit) {
                d_turned.erase(after - 1);
            } else {
                d_turned.insert(after, bit);
            }
        }
    });
}

HdlcCheck::Effect HdlcCheck::effect_of(size_t place)
{
    const int end = d_count - edge;
    Effect effect;
    effect.begin = static_cast<int>(place) - d_delays.back();
    // A zero ends any run of ones, and so puts the deframer back in step.
    const uint8_t* after = d_bits + std::min(static_cast<int>(place) + 1, end);
    effect.end = static_cast<int>(std::find(after, d_bits + end, 0) - d_bits) + 1;
    d_turned.clear();
    for (const int delay : d_delays) {
        if (const int bit = effect.begin + delay; bit >= 0 && bit < d_count) {
            d_turned.push_back(bit);
            effect.flag_errors ^= bit < edge   ? 1U << bit
                                  : bit >= end ? 1U << (bit - end + edge)
                                               : 0;
        }
    }
    const State with = deframe();
    const State& plain = d_plain[end];
    effect.change = { with.kept - plain.kept,
                      with.faults - plain.faults,
                      static_cast<uint16_t>(with.sum ^ plain.sum),
                      static_cast<uint16_t>(with.ones ^ plain.ones) };
    return effect;
}

std::optional<PacketCheck::Verdict> HdlcCheck::add_effects(const FlipOrder& flips)
{
    State state = d_plain[d_count - edge];
    unsigned flag_errors = d_flag_errors;
    bool are_apart = true;
    int shifts = 0;
    d_added.clear();
    flips.for_each_flip([&](size_t place) {
        Effect& effect = d_effects[place];
        if (effect.end == 0) {
            effect = effect_of(place);
        }
        for (const Effect* other : d_added) {
            are_apart &= std::max(effect.begin, other->begin) >= std::min(effect.end, other->end);
        }
        d_added.push_back(&effect);
        flag_errors ^= effect.flag_errors;
        state.kept += effect.change.kept;
        state.faults += effect.change.faults;
        state.sum ^= effect.change.sum;
        state.ones ^= effect.change.ones;
        shifts |= effect.change.kept;
    });
    if (flag_errors != 0) {
        return Verdict::impossible;
    }
    // A bit more or less gives all later ones other weights, and then the sums do not add.
    const bool is_enough = shifts == 0 || state.faults > 0 || state.kept % 8 != 0;
    return are_apart && is_enough ? std::optional(verdict_of(state)) : std::nullopt;
}

PacketCheck::Verdict HdlcCheck::judge(const FlipOrder& flips)
{
    if (const std::optional<Verdict> verdict = add_effects(flips)) {
        return *verdict;
    }
    find_turned(flips);
    return verdict_of(deframe());
}

HdlcCheck::State HdlcCheck::deframe()
{
    d_turned.push_back(d_count);
    auto turned =
        std::find_if(d_turned.begin(), d_turned.end(), [](int bit) { return bit >= edge; });
    State state;
    for (int place = edge; place < d_count - edge;) {
        const int next = std::min(*turned, d_count - edge);
        if (place < next && state.ones == d_plain[place].ones) {
            const State& from = d_plain[place];
            const State& to = d_plain[next];
            state.sum ^= shifted(to.sum ^ from.sum, from.kept - state.kept);
            state.kept += to.kept - from.kept;
            state.faults += to.faults - from.faults;
            state.ones = to.ones;
            place = next;
        } else {
            step(state, d_bits[place] ^ (place == next ? 1U : 0U));
            turned += place == next ? 1 : 0;
            ++place;
        }
    }
    return state;
}

PacketCheck::Verdict HdlcCheck::verdict_of(const State& state) const
{
    const auto length = static_cast<size_t>(state.kept / 8);
    if (state.faults > 0 || state.ones >= ones_before_stuffing || state.kept % 8 != 0 ||
        length < d_least + fcs_bytes || length > d_most + fcs_bytes) {
        return Verdict::impossible;
    }
    const unsigned syndrome = state.sum ^ fcs_start ^ d_targets[length];
    if (__builtin_parity(syndrome) != 0) {
        return Verdict::impossible;
    }
    return syndrome == 0 ? Verdict::passed : Verdict::failed;
}

std::vector<uint8_t> HdlcCheck::bytes(const FlipOrder& flips)
{
    find_turned(flips);
    std::vector<uint8_t> bits(d_bits, d_bits + d_count);
    for (const int place : d_turned) {
        bits[place] ^= 1U;
    }
    std::vector<uint8_t> bytes(bits.size() / 8);
    State state;
    for (int place = edge; place < d_count - edge; ++place) {
        // A stuffed bit is 0, and so leaves no trace.
        bytes[state.kept / 8] |= bits[place] << state.kept % 8;
        step(state, bits[place]);
    }
    bytes.resize(state.kept / 8 - fcs_bytes);
    return bytes;
}

} // namespace gr::mbbp
