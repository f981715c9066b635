// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/link/demodulator.h"

#include "radio/link/timing.h"

namespace gr::mbbp {
namespace {

//! An echo that is weaker than this share of the noise is not worth an equaliser.
constexpr double least_echo_share = 0.005;

//! Echoes that the preamble did not show need many segments.
constexpr double memory_of_weak_echoes = 0.85;

//! The delay spread leaves out rays 25 dB down, to which it would be very sensitive.
constexpr double least_spread_share = 0.003;

RayStatistics total_of(const std::vector<RayStatistics>& segments)
{
    RayStatistics total;
    for (const RayStatistics& segment : segments) {
        total.add(segment, 1);
    }
    return total;
}

} // namespace

Acquisition acquire(const Baseband& baseband,
                    const Preamble& preamble,
                    const BurstLayout& layout,
                    Equaliser& equaliser)
{
    if (preamble.has_echoes) {
        EchoTrack track = track_echoes(baseband, preamble, layout, equaliser);
        return { track.clock, std::move(track.sent) };
    }
    const KnownTiming known{ { preamble.detection.time, baseband.samples_per_symbol() },
                             preamble_symbols,
                             preamble.level.snr() };
    return { estimate_clock(baseband, known, layout.symbols()), std::nullopt };
}

Demodulator::Demodulator(const Baseband& baseband,
                         const Preamble& preamble,
                         const BurstLayout& layout,
                         const Acquisition& acquisition,
                         Equaliser& equaliser)
    : d_baseband(baseband),
      d_preamble(preamble),
      d_layout(layout),
      d_acquisition(acquisition),
      d_equaliser(equaliser)
{
}

std::vector<FlatChannel> Demodulator::first_estimates()
{
    const SymbolClock& clock = d_acquisition.clock;
    const double scale = 1 / d_preamble.level.amplitude;
    Samples symbols(d_layout.symbols());
    if (const std::optional<SentEstimate>& sent = d_acquisition.sent) {
        d_received = std::make_unique<HalfSymbols>(d_baseband, clock, symbols.size(), scale);
        d_noise = sent->noise;
        symbols = equalise(*sent, {});
    } else {
        d_baseband.sample(clock, symbols.size(), symbols.data());
        for (Complex& symbol : symbols) {
            symbol *= static_cast<float>(scale);
        }
    }
    const double dc_frequency =
        -d_preamble.detection.frequency * clock.period / d_baseband.samples_per_symbol();
    std::vector<FlatChannel> estimates =
        FlatChannel::estimate(symbols, SymbolPriors(d_layout), dc_frequency);
    if (equalises()) {
        // The whole burst tells the noise better than the preamble did.
        const double left = estimates[0].mean_power() / estimates[0].snr();
        d_noise = std::max(left - d_leftover.interference, left / 4) / d_leftover.noise_gain;
    }
    return estimates;
}

Samples Demodulator::equalise(const SentEstimate& sent, const Samples& expected)
{
    const std::vector<RayStatistics> segments = measure_segments(*d_received, sent);
    const std::vector<Multipath> paths = smooth_rays(segments, sent);
    const RayStatistics total = total_of(segments);
    d_delay_spread =
        total.fit(std::max(sure_ray_evidence * d_noise, least_spread_share * total.energy()))
            .delay_spread();

    const size_t count = d_layout.symbols();
    Samples symbols(paths.size() * segment_symbols);
    d_leftover = {};
    for (size_t i = 0; i < paths.size(); ++i) {
        const size_t first = i * segment_symbols;
        const size_t length = std::min(segment_symbols, count - first);
        const double unknown = energy_of(&sent.gains[first], length) -
                               (expected.empty() ? 0 : energy_of(&expected[first], length));
        const double variance = std::max(unknown, 0.0) / static_cast<double>(length);
        const Leftover left = d_equaliser.run(
            *d_received, first, paths[i], d_noise, { expected, variance }, &symbols[first]);
        d_leftover.noise_gain += left.noise_gain / static_cast<double>(paths.size());
        d_leftover.interference += left.interference / static_cast<double>(paths.size());
    }
    symbols.resize(count);
    return symbols;
}

SentEstimate Demodulator::estimate_of(const FlatChannel& channel, const SymbolPriors& priors) const
{
    const double memory = d_acquisition.sent ? d_acquisition.sent->memory : memory_of_weak_echoes;
    SentEstimate sent{ channel.gains(), channel.means(priors), {}, d_noise, memory };
    const std::vector<float>& precisions = channel.precisions();
    const double usual = median_of(precisions);
    for (size_t first = 0; first < precisions.size(); first += segment_symbols) {
        const size_t length = std::min(segment_symbols, precisions.size() - first);
        const double noise = sum_of(length, [&](size_t k) { return 1 / precisions[first + k]; });
        sent.trust.push_back(std::min(2 * static_cast<double>(length) / (noise * usual), 1.0));
    }
    return sent;
}

void Demodulator::look_for_echoes(const FlatChannel& channel)
{
    const size_t count = d_layout.symbols();
    HalfSymbols received(d_baseband, d_acquisition.clock, count, 1 / d_preamble.level.amplitude);
    const SentEstimate sent = estimate_of(channel, SymbolPriors(d_layout));
    const double noise = channel.mean_power() / channel.snr();
    const double least = std::max(sure_ray_evidence, least_echo_share * static_cast<double>(count));
    if (total_of(measure_segments(received, sent)).fit(least * noise).rays.size() > 1) {
        d_received = std::make_unique<HalfSymbols>(std::move(received));
        d_noise = noise;
    }
}

FlatChannel Demodulator::iterate(const FlatChannel& channel, const std::vector<float>& extrinsic)
{
    const SymbolPriors priors(d_layout, extrinsic);
    if (!equalises()) {
        return channel.refined(channel.symbols(), priors);
    }
    // Cancelling with the posterior means converges faster than with the priors' alone.
    const SentEstimate sent = estimate_of(channel, priors);
    Samples expected(sent.means.size());
    std::transform(
        sent.gains.begin(), sent.gains.end(), sent.means.begin(), expected.begin(), times<float>);
    return channel.refined(equalise(sent, expected), priors);
}

double Demodulator::snr(const FlatChannel& channel) const
{
    return equalises() ? channel.mean_power() / d_noise : channel.snr();
}

} // namespace gr::mbbp
