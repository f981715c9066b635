// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/doppler_process.h"

#include <cmath>

namespace gr::mbbp {
namespace {

// In a period of the highest Doppler shift there are so many white values, and so many knots.
constexpr size_t white_rate = 4;
constexpr size_t knot_rate = 32;
constexpr size_t phases = knot_rate / white_rate;

// The filter spans 32 periods.
constexpr size_t taps = 32 * white_rate;

// Clarke's spectrum has poles at its edges, which no short filter has. So it is blurred by a
// Gaussian of this deviation, in units of the highest shift.
constexpr double blur = 0.02;

//! 1 - J0(2 pi / knot_rate): how far neighbouring knots are from full correlation.
constexpr double knot_gap = M_PI * M_PI / (knot_rate * knot_rate);

//! Each tap stands twice, for a value's two parts.
using Filter = std::array<float, 2 * taps>;

//! For each phase, the inverse Fourier transform of the spectrum's root.
std::array<Filter, phases> design_filters()
{
    constexpr size_t bins = 240;
    constexpr size_t angles = 400;
    const auto frequency = [](size_t bin) { return (static_cast<double>(bin) + 0.5) * blur / 4; };
    std::array<double, bins> root{};
    for (size_t bin = 0; bin < bins; ++bin) {
        for (size_t angle = 0; angle < angles; ++angle) {
            const double shift = std::cos(M_PI * (static_cast<double>(angle) + 0.5) / angles);
            root[bin] += std::exp(-std::pow((frequency(bin) - shift) / blur, 2) / 2);
        }
        root[bin] = std::sqrt(root[bin]);
    }

    std::array<Filter, phases> filters{};
    for (size_t phase = 0; phase < phases; ++phase) {
        std::array<double, taps> response{};
        double energy = 0;
        for (size_t tap = 0; tap < taps; ++tap) {
            const double time =
                (static_cast<double>(tap) - taps / 2.0 - static_cast<double>(phase) / phases) /
                white_rate;
            for (size_t bin = 0; bin < bins; ++bin) {
                response[tap] += root[bin] * std::cos(two_pi * frequency(bin) * time);
            }
            energy += response[tap] * response[tap];
        }
        for (size_t i = 0; i < 2 * taps; ++i) {
            filters[phase][i] = static_cast<float>(response[i / 2] / std::sqrt(energy));
        }
    }
    return filters;
}

} // namespace

DopplerProcess::DopplerProcess(double doppler, uint64_t seed)
    : d_step(doppler * knot_rate), d_source(seed), d_before(knot(0)), d_after(knot(1))
{
}

Complex DopplerProcess::knot(int64_t number)
{
    static const std::array<Filter, phases> filters = design_filters();
    const int64_t first = number / static_cast<int64_t>(phases);
    while (d_white.end() < first + static_cast<int64_t>(taps)) {
        d_white.forget_before(first - 1);
        d_source.fill(reinterpret_cast<float*>(d_white.extend(taps)), 2 * taps);
    }
    const Filter& filter = filters[number % phases];
    const auto* white = reinterpret_cast<const float*>(d_white.from(first));
    const auto [real, imaginary] =
        sums_of(filter.size(), [&](size_t i) { return filter[i] * white[i]; });
    return { static_cast<float>(real), static_cast<float>(imaginary) };
}

void DopplerProcess::fill(Complex* values, size_t count)
{
    for (size_t i = 0; i < count; ++i) {
        if (const auto passed = static_cast<int64_t>(d_past_knot)) {
            d_knot += passed;
            d_past_knot -= static_cast<double>(passed);
            d_before = passed == 1 ? d_after : knot(d_knot);
            d_after = knot(d_knot + 1);
        }
        // A straight line between two knots has less power than they, which `lift` makes up.
        const auto share = static_cast<float>(d_past_knot);
        const float lift = 1 + share * (1 - share) * static_cast<float>(knot_gap);
        values[i] = lift * (d_before + share * (d_after - d_before));
        d_past_knot += d_step;
    }
}

} // namespace gr::mbbp
