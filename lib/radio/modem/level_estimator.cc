// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/modem/level_estimator.h"

#include <cmath>

namespace gr::mbbp {
namespace {

// The most symbols of an estimate. benchmarks/demapper.py shows what their number costs in errors.
constexpr int64_t longest_window = 1 << 15;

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
        d_recent.push_back(demapper.moments(received, *d_level));
        if (const size_t changed = changed_symbols()) {
            // The span before this one was half as long, and may have begun after the change.
            const size_t kept = std::max(changed / 2, segment);
            d_change = std::max(d_change, d_symbols.end() - static_cast<int64_t>(kept));
            d_level.reset();
        }
    }
    if (!d_level || d_symbols.end() >= d_next_fit) {
        fit(demapper);
    }
    return d_level.value_or(Level{ 1, INFINITY });
}

size_t LevelEstimator::changed_symbols() const
{
    Moments span;
    for (size_t length = 1; length <= d_recent.size(); ++length) {
        span += d_recent[d_recent.size() - length];
        if ((length & (length - 1)) != 0 || span.count == 0) {
            continue;
        }
        // What one step of EM gains, which is at most what the likelihood would gain.
        const double misfit = span.power - 2 * span.correlation + span.energy;
        const double least_misfit = span.power - signal_in(span);
        const double noise = std::max(least_misfit / span.count, d_is_clean ? 1 : 1 / most_snr);
        if (!(misfit - least_misfit / noise - span.count * std::log(noise) < change_evidence)) {
            return length * segment;
        }
    }
    return 0;
}

/*
 * This is the EM algorithm (Dempster, Laird and Rubin, 1977), which in strong noise would take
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
    d_next_fit = d_symbols.end() + length;
    d_recent.clear();
    d_symbols.forget_before(first);
    d_gains.forget_before(first);
}

} // namespace gr::mbbp
