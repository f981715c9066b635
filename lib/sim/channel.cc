// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/channel.h"

#include "code/split_mix.h"
#include "sim/gaussian.h"
#include "sim/symbol_channel.h"

#include <cmath>
#include <limits>
#include <vector>

namespace gr::mbbp {
namespace {

float symbol(uint8_t bit) { return static_cast<float>(2 * bit - 1); }

// y = x + sigma z has the LLR 2 y / sigma^2.
void add_noise(float sigma, uint64_t seed, const uint8_t* bits, size_t count, float* llrs)
{
    GaussianSource(seed).fill(llrs, count);
    const float gain = 2 / (sigma * sigma);
    for (size_t i = 0; i < count; ++i) {
        llrs[i] = gain * (symbol(bits[i]) + sigma * llrs[i]);
    }
}

// y = a x + sigma z has the LLR 2 a y / sigma^2.
void fade(float sigma, uint64_t seed, const uint8_t* bits, size_t count, float* llrs)
{
    GaussianSource source(seed);
    std::vector<float> paths(2 * count);
    source.fill(llrs, count);
    source.fill(paths.data(), paths.size());
    const float gain = 2 / (sigma * sigma);
    for (size_t i = 0; i < count; ++i) {
        const float a = std::sqrt((paths[i] * paths[i] + paths[count + i] * paths[count + i]) / 2);
        llrs[i] = gain * a * (a * symbol(bits[i]) + sigma * llrs[i]);
    }
}

//! Each symbol is scaled by `hit` with the given probability, and else by `spared`.
void strike(double probability,
            float hit,
            float spared,
            uint64_t seed,
            const uint8_t* bits,
            size_t count,
            float* llrs)
{
    // 63 bits, so that a probability of 1 has a threshold too.
    const auto threshold = static_cast<uint64_t>(std::ldexp(probability, 63));
    SplitMix random(seed);
    for (size_t i = 0; i < count; ++i) {
        // Adding 0 turns -0 into 0, or an erasure's sign would give the bit away.
        llrs[i] = symbol(bits[i]) * ((random.next() >> 1) < threshold ? hit : spared) + 0.0F;
    }
}

//! The bits follow each other without a gap, and random ones fill the last symbol.
void modulate(const Channel& channel, uint64_t seed, const uint8_t* bits, size_t count, float* llrs)
{
    const Constellation& constellation = channel.demapper->constellation();
    const size_t width = constellation.bits();
    const Level level{ 1, channel.noise * channel.noise };
    SymbolChannel air(channel.fading, seed);

    constexpr size_t room = 1024;
    std::array<Complex, room> symbols;
    std::array<Complex, room> received;
    std::array<Complex, room> gains;
    const auto send = [&](const uint8_t* from, size_t length, float* to) {
        constellation.map(from, length, symbols.data());
        air.pass(symbols.data(), length, 2 * level.variance, received.data(), gains.data());
        const Complex* known = channel.fading.fades() ? gains.data() : nullptr;
        channel.demapper->demap({ received.data(), known, length }, level, to);
    };

    const size_t whole = count / width;
    for (size_t first = 0; first < whole; first += room) {
        send(bits + first * width, std::min(room, whole - first), llrs + first * width);
    }
    if (const size_t left = count % width) {
        std::array<uint8_t, Constellation::most_bits> last{};
        std::array<float, Constellation::most_bits> values{};
        SplitMix random(~seed);
        std::generate(last.begin(), last.end(), [&] { return random.next() & 1; });
        std::copy_n(bits + whole * width, left, last.begin());
        send(last.data(), 1, values.data());
        std::copy_n(values.begin(), left, llrs + whole * width);
    }
}

} // namespace

void Channel::transmit(uint64_t seed, const uint8_t* bits, size_t count, float* llrs) const
{
    switch (kind) {
    case ChannelKind::awgn:
        return add_noise(static_cast<float>(noise), seed, bits, count, llrs);
    case ChannelKind::rayleigh:
        return fade(static_cast<float>(noise), seed, bits, count, llrs);
    case ChannelKind::bsc: {
        const auto llr = static_cast<float>(std::log1p(-noise) - std::log(noise));
        return strike(noise, -llr, llr, seed, bits, count, llrs);
    }
    case ChannelKind::bec:
        return strike(noise, 0, std::numeric_limits<float>::infinity(), seed, bits, count, llrs);
    case ChannelKind::modulated:
        return modulate(*this, seed, bits, count, llrs);
    }
}

} // namespace gr::mbbp
