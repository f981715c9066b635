// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/modem/level_estimator.h"

#include <cmath>

namespace gr::mbbp {
namespace {

// The most symbols of an estimate. benchmarks/demapper.py shows what their number costs in errors.
constexpr int64_t longest_window = 1 << 15;

// Once the window is full, fits are this many symbols apart, and the test for a change watches only
// the last symbols of each segment. So the estimate takes less time than the demapping.
constexpr int64_t steady_period = 8 * longest_window;
constexpr size_t steady_watch = 64;

// A fit of few symbols may be a local maximum, so the next starts afresh up to this many.
constexpr int64_t longest_fresh_window = 2048;

// Es/N0 is estimated between these, -13 and 40 dB.
constexpr double least_snr = 0.05;
constexpr double most_snr = 1e4;

// The log likelihood ratio that proves a change.
constexpr double change_evidence = 16;

// A fit ends when ln(Es/N0) moves by less than `settled`, and no step moves it far beyond EM's.
constexpr int most_steps = 16;
constexpr double settled = 0.01;
constexpr double longest_leap = 0.7;

//! The power that the best amplitude explains.
double signal_in(const Moments& moments)
{
    return moments.correlation * moments.correlation / moments.energy;
}

//! From the symbols' power alone, with so little noise that the points stand apart.
std::optional<Level> first_guess(const Constellation& constellation, const Received& received)
{
    double count = 0;
    double power = 0;
    double gain_power = 0;
    for (size_t i = 0; i < received.count; ++i) {
        const double symbol = std::norm(std::complex<double>(received.symbols[i]));
        const double gain =
            received.gains != nullptr ? std::norm(std::complex<double>(received.gains[i])) : 1;
        if (std::isnormal(symbol * gain)) {
            count += 1;
            power += symbol;
            gain_power += gain;
        }
    }
    if (count == 0) {
        return std::nullopt;
    }
    const double snr = 4 * static_cast<double>(constellation.size());
    const double noise = power / (1 + snr);
    return Level{ std::sqrt(snr * noise / (gain_power * constellation.mean_power())),
                  noise / (2 * count) };
}

} // namespace

Level LevelEstimator::add(const Demapper& demapper, const Received& received)
{
    d_symbols.append(received.symbols, received.count);
    d_gains.append(received.gains, received.gains != nullptr ? received.count : 0);
    if (d_level) {
        const bool is_steady = d_symbols.end() - d_change > longest_window;
        const size_t watched = is_steady ? std::min(steady_watch, received.count) : received.count;
        const Received last = received.part(received.count - watched, watched);
        if (const size_t changed = changed_symbols(demapper.moments(last, *d_level))) {
            // The change may well have come within the span.
            const size_t kept = std::clamp<size_t>(changed / 2, segment, longest_window);
            d_change = std::max(d_change, d_symbols.end() - static_cast<int64_t>(kept));
            d_level.reset();
        }
    }
    if (!d_level || d_symbols.end() >= d_next_fit) {
        fit(demapper);
    }
    d_symbols.forget_before(d_symbols.end() - longest_window);
    d_gains.forget_before(d_symbols.end() - longest_window);
    return d_level.value_or(Level{ 1, INFINITY });
}

size_t LevelEstimator::changed_symbols(Moments span)
{
    // As in a binary counter, two spans of one length become one of twice that.
    for (size_t length = 1, count = ++d_segments;; length *= 2, count /= 2) {
        if (contradicts_level(span)) {
            return length * segment;
        }
        if (count % 2 == 1) {
            d_spans.push_back(span);
            return 0;
        }
        span += d_spans.back();
        d_spans.pop_back();
    }
}

bool LevelEstimator::contradicts_level(const Moments& span) const
{
    // What one step of EM gains, which is at most what the likelihood would gain.
    const double misfit = span.power - 2 * span.correlation + span.energy;
    const double least_misfit = span.power - signal_in(span);
    const double noise = std::max(least_misfit / span.count, d_is_clean ? 1 : 1 / most_snr);
    const double gain = misfit - least_misfit / noise - span.count * std::log(noise);
    return span.count > 0 && !(gain < change_evidence);
}

/*
 * This is the expectation-maximisation (EM) algorithm, which in strong noise would take
 * hundreds of steps. The symbols' power leaves only the SNR to find, so the secant method leaps
 * to where EM's step in that is zero.
 */
void LevelEstimator::fit(const Demapper& demapper)
{
    const int64_t length = std::min(d_symbols.end() - d_change, longest_window);
    const int64_t first = d_symbols.end() - length;
    const Received window{ d_symbols.from(first),
                           d_gains.end() > 0 ? d_gains.from(first) : nullptr,
                           static_cast<size_t>(length) };
    if (!d_level || length <= longest_fresh_window) {
        d_level = first_guess(demapper.constellation(), window);
    }

    double last_place = 0;
    double last_step = 0;
    for (int round = 0; d_level && round < most_steps; ++round) {
        const Moments moments = demapper.moments(window, *d_level);
        const double signal = signal_in(moments);
        if (!(signal > 0)) {
            break;
        }
        const double place = std::log(moments.energy / moments.count);
        const double step =
            std::log(signal / std::max(moments.power - signal, signal / most_snr)) - place;
        const double slope =
            round > 0 && place != last_place ? (step - last_step) / (place - last_place) : -1;
        const double reach = std::max(std::abs(step), longest_leap);
        const double leap = std::clamp(step / std::clamp(-slope, 1e-3, 1.0), -reach, reach);
        const double snr = std::clamp(std::exp(place + leap), least_snr, most_snr);

        const double noise = moments.power / (1 + snr);
        d_level->amplitude *= std::sqrt(snr * noise / moments.energy);
        d_level->variance *= noise / moments.count;
        d_is_clean = snr > most_snr / 2;
        if (round > 0 && std::abs(std::log(snr) - place) < settled) {
            break;
        }
        last_place = place;
        last_step = step;
    }

    d_change = d_level ? d_change : d_symbols.end(); // silence
    d_next_fit = d_symbols.end() + (length < longest_window ? length : steady_period);
    d_segments = 0;
    d_spans.clear();
}

} // namespace gr::mbbp
