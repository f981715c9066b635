// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/link/modulator.h"

#include "radio/pulse.h"

#include <cmath>

namespace gr::mbbp {
namespace {

//! At this rms level no pattern of bits passes 0.8, so a radio's converter never clips.
constexpr double transmit_level = 0.5;

//! The pulse's table has this many steps a symbol. Between them a straight line is right to 1e-6.
constexpr size_t fine_steps = 1024;

std::vector<float> pulse_table(size_t steps)
{
    std::vector<float> taps(2 * pulse_reach * steps + 1);
    for (size_t i = 0; i < taps.size(); ++i) {
        const double time = static_cast<double>(i) / steps - pulse_reach;
        taps[i] = static_cast<float>(transmit_level * pulse(time, roll_off));
    }
    return taps;
}

void add_sampled_pulses(const Samples& symbols, size_t period, Samples& samples)
{
    const std::vector<float> taps = pulse_table(period);
    for (size_t k = 0; k < symbols.size(); ++k) {
        Complex* first = &samples[k * period];
        const Complex symbol = symbols[k];
        for (size_t i = 0; i < taps.size(); ++i) {
            first[i] += symbol * taps[i];
        }
    }
}

void add_interpolated_pulses(const Samples& symbols, double period, Samples& samples)
{
    static const std::vector<float> taps = pulse_table(fine_steps);
    for (size_t i = 0; i < samples.size(); ++i) {
        const double place = i * (fine_steps / period);
        const auto step = static_cast<size_t>(place);
        const size_t end = step / fine_steps + 1; // of the symbols whose pulses have begun
        Complex before;
        Complex after;
        for (size_t k = end - std::min(end, 2 * pulse_reach); k < std::min(end, symbols.size());
             ++k) {
            before += symbols[k] * taps[step - k * fine_steps];
            after += symbols[k] * taps[step - k * fine_steps + 1];
        }
        samples[i] += before + static_cast<float>(place - step) * (after - before);
    }
}

} // namespace

Samples modulate(const Samples& symbols, double samples_per_symbol)
{
    Samples samples(modulated_length(symbols.size(), samples_per_symbol));
    if (samples_per_symbol == std::floor(samples_per_symbol)) {
        add_sampled_pulses(symbols, static_cast<size_t>(samples_per_symbol), samples);
    } else {
        add_interpolated_pulses(symbols, samples_per_symbol, samples);
    }
    return samples;
}

} // namespace gr::mbbp
