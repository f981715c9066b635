// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/link/echo_tracker.h"

#include "radio/link/fading.h"
#include "radio/link/timing.h"

namespace gr::mbbp {
namespace {

//! A ray is kept if it explains this many times the noise's power. Noise passes once in 50.
constexpr double least_ray_evidence = 4;

//! The cut-off pulses and the ridge of the fit leave about this share of the signal unexplained.
constexpr double least_echo_noise = 1e-3;

// A segment is jammed if its residual and its power both rise by these factors.
constexpr double jammed_residual = 3;
constexpr double jammed_power = 1.8;
constexpr double trust_if_jammed = 1e-3;

//! Up to this ratio of the noise found to that expected, the rays count as steady.
constexpr double steady_misfit = 1.3;

// These are in symbols and segments.
constexpr double fastest_drift = max_clock_error * segment_symbols;
constexpr Wander clock_wander{ 1e-5, 1e-8 };

/*!
 * The weight of a segment's statistics in its neighbour's. A weak signal needs a long memory, and a
 * strong one can follow rays that fade. To tune:
 *     .venv/bin/python benchmarks/link_paths.py table doppler
 */
double memory_for(double snr) { return std::clamp(1 - std::sqrt(snr) / 8, 0.2, 0.85); }

RayStatistics
measure_segment(const HalfSymbols& received, size_t place, const SentEstimate& sent, size_t first)
{
    const size_t count = std::min(segment_symbols, sent.gains.size() - first);
    std::array<Complex, segment_symbols> products;
    for (size_t k = 0; k < count; ++k) {
        products[k] = times(sent.gains[first + k], sent.means[first + k]);
    }
    return { received, place, products.data(), count, energy_of(&sent.gains[first], count) };
}

//! The least energy of a ray. The symbols next to a segment look like rays 17 dB down.
double least_energy(double noise, double power)
{
    return least_ray_evidence * std::max(noise, power / 50);
}

class EchoTracker
{
public:
    EchoTracker(const Baseband& baseband,
                const Preamble& preamble,
                const BurstLayout& layout,
                Equaliser& equaliser)
        : d_baseband(baseband),
          d_equaliser(equaliser),
          d_nominal{ preamble.detection.time, baseband.samples_per_symbol() },
          d_scale(1 / preamble.level.amplitude),
          d_sent{ Samples(layout.symbols(), 1), Samples(layout.symbols()), { 1 }, 0, 0 },
          d_follower(layout.constellation(), 1)
    {
        const PreambleBits bits = preamble_bits(layout.header());
        for (size_t k = 0; k < preamble_symbols; ++k) {
            d_sent.means[k] = sign_of(bits[k]) * Complex(layout.constellation().last());
        }
        fit_preamble(1 / preamble.level.snr());
        d_follower = GainFollower(layout.constellation(), d_sent.gains[0]);
    }

    EchoTrack run() &&;

private:
    //! The mean powers of a segment's equalised symbols.
    struct Powers {
        double total;
        double noise;  //!< as the equaliser expects it
        double misfit; //!< the noise that was found, over that
    };

    void fit_preamble(double noise);
    void take_segment(size_t first);
    Powers decide(const HalfSymbols& received, size_t first, const Multipath& path);
    Multipath fit(const RayStatistics& statistics) const;

    const Baseband& d_baseband;
    Equaliser& d_equaliser;
    const SymbolClock d_nominal;
    const double d_scale;
    SentEstimate d_sent;
    GainFollower d_follower;
    RayStatistics d_statistics;
    double d_power = 1;      // of the gains
    double d_peak_power = 1; // the recent highest
    double d_misfit = 1;     // the recent mean; it rises if the rays change

    // It is in symbols, and is 0 in the preamble.
    Trend<double> d_delay{ 0, 0, 0, 0, std::pow(fastest_drift / 3, 2) };
};

Multipath EchoTracker::fit(const RayStatistics& statistics) const
{
    return statistics.fit(least_energy(d_sent.noise, d_power));
}

void EchoTracker::fit_preamble(double noise)
{
    // The last symbols have echoes of the payload in them.
    constexpr size_t clean = preamble_symbols - most_delay / 2;
    const HalfSymbols received(d_baseband, d_nominal, segment_symbols, d_scale);
    const RayStatistics statistics = measure_segment(received, 0, d_sent, 0);
    d_sent.noise = noise;
    for (int round = 0; round < 2; ++round) {
        const Multipath path = fit(statistics);
        d_power = path.amplitude * path.amplitude;
        Samples known(preamble_symbols);
        for (size_t k = 0; k < preamble_symbols; ++k) {
            d_sent.gains[k] = static_cast<float>(path.amplitude);
            known[k] = d_sent.gains[k] * d_sent.means[k];
        }
        std::array<Complex, segment_symbols> symbols;
        d_equaliser.run(received, 0, path, d_sent.noise, { known, 0 }, symbols.data());
        const double residual =
            sum_of(clean, [&](size_t k) { return std::norm(symbols[k] - known[k]); });
        d_sent.noise = std::max(residual / static_cast<double>(clean - path.rays.size()),
                                least_echo_noise * d_power);
    }
    d_statistics = measure_segment(received, 0, d_sent, 0);
}

EchoTracker::Powers
EchoTracker::decide(const HalfSymbols& received, size_t first, const Multipath& path)
{
    const size_t count = std::min(segment_symbols, d_sent.gains.size() - first);
    const double noise = std::max(d_sent.noise, d_power / 50);
    std::array<Complex, segment_symbols> symbols;
    const Leftover left =
        d_equaliser.run(received, 0, path, noise * d_misfit, { {}, d_power }, symbols.data());
    Complex* gains = &d_sent.gains[first];
    Complex* means = &d_sent.means[first];
    d_follower.follow(
        symbols.data(), count, static_cast<float>(left.power(noise * d_misfit)), gains, means);
    const double residual =
        sum_of(count, [&](size_t k) { return noise_energy(symbols[k], gains[k], means[k]); });
    const auto length = static_cast<double>(count);
    return { energy_of(symbols.data(), count) / length,
             left.power(noise),
             residual / (length * left.power(noise)) };
}

void EchoTracker::take_segment(size_t first)
{
    const size_t count = std::min(segment_symbols, d_sent.gains.size() - first);
    const HalfSymbols received(d_baseband, d_nominal.from(first + d_delay.value), count, d_scale);
    const Multipath path = fit(d_statistics);
    const GainFollower before = d_follower;
    const Powers powers = decide(received, first, path);
    const bool is_jammed = powers.misfit > jammed_residual * d_misfit &&
                           powers.total > jammed_power * (d_power + powers.noise);
    d_sent.trust.push_back(is_jammed ? trust_if_jammed : 1);
    if (is_jammed) {
        return;
    }

    d_misfit = std::max((d_misfit + std::min(powers.misfit, 4 * d_misfit)) / 2, 1.0);
    const double memory =
        memory_for(d_power / d_sent.noise) / std::pow(std::max(d_misfit / steady_misfit, 1.0), 4);
    d_sent.memory += (memory - d_sent.memory) / static_cast<double>(d_sent.trust.size() - 1);
    RayStatistics segment = measure_segment(received, 0, d_sent, first);
    for (int i = 0; i < 2 && powers.misfit > steady_misfit; ++i) {
        // The rays have changed, so the segment is decided again with its own.
        segment.add(d_statistics, memory / 5);
        d_follower = before;
        decide(received, first, fit(segment));
        segment = measure_segment(received, 0, d_sent, first);
    }
    d_power = std::max(segment.energy() / static_cast<double>(count), d_sent.noise);

    // The information is the inverse of the Cramer-Rao bound, for the symbols that are sure.
    const double snr = std::min(d_power / (powers.noise * d_misfit), 10.0);
    const double information = energy_of(&d_sent.means[first], count) * pulse_curvature * snr;
    // The rays that the fit leaves out bias both delays alike.
    const double late = segment.delay_from(path) - d_statistics.delay_from(path);
    d_delay = d_delay.updated(information * late, information);

    // A segment in a fade says little, and so displaces little.
    d_peak_power = std::max(d_power, 0.9 * d_peak_power);
    segment.add(d_statistics, std::pow(memory, std::min(2 * d_power / d_peak_power, 1.0)));
    d_statistics = segment;
}

EchoTrack EchoTracker::run() &&
{
    double segments = 0;
    for (size_t first = segment_symbols; first < d_sent.gains.size(); first += segment_symbols) {
        ++segments;
        d_delay = d_delay.predicted(clock_wander);
        d_delay.value =
            std::clamp(d_delay.value, -fastest_drift * segments, fastest_drift * segments);
        take_segment(first);
    }
    const double error =
        std::clamp(d_delay.value / (segments * segment_symbols), -max_clock_error, max_clock_error);
    const double middle = (preamble_symbols - 1) / 2.0;
    return { { d_nominal.time_of(-error * middle), d_nominal.period * (1 + error) },
             std::move(d_sent) };
}

} // namespace

EchoTrack track_echoes(const Baseband& baseband,
                       const Preamble& preamble,
                       const BurstLayout& layout,
                       Equaliser& equaliser)
{
    return EchoTracker(baseband, preamble, layout, equaliser).run();
}

std::vector<RayStatistics> measure_segments(const HalfSymbols& received, const SentEstimate& sent)
{
    std::vector<RayStatistics> segments(sent.trust.size());
    for (size_t i = 0; i < segments.size(); ++i) {
        const size_t first = i * segment_symbols;
        segments[i].add(measure_segment(received, first, sent, first), sent.trust[i]);
    }
    return segments;
}

std::vector<Multipath> smooth_rays(const std::vector<RayStatistics>& segments,
                                   const SentEstimate& sent)
{
    const double memory = sent.memory;
    std::vector<RayStatistics> sums = segments;
    for (size_t i = 1; i < sums.size(); ++i) {
        sums[i].add(sums[i - 1], memory);
    }
    std::vector<Multipath> paths(segments.size());
    RayStatistics later;
    for (size_t i = sums.size(); i-- > 0;) {
        sums[i].add(later, memory);
        paths[i] = sums[i].fit(least_energy(sent.noise, segments[i].energy() / segment_symbols));
        RayStatistics from_here = segments[i];
        from_here.add(later, memory);
        later = from_here;
    }
    return paths;
}

} // namespace gr::mbbp
