// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/link/baseband.h"

#include <cmath>

namespace gr::mbbp {
namespace {

//! Sums of larger squares could overflow.
constexpr float highest_power = 1e30F;

//! An impulse has this many times the mean power. One sample of noise in ten million does.
constexpr double impulse_ratio = 16;

//! The strongest impulses hide weaker ones, so they are blanked in rounds.
constexpr int most_rounds = 8;

//! Copies samples less their mean. NaN, infinity and impulses become 0, and are not in the mean.
void copy_without_mean(const Complex* samples, size_t count, Complex* copy)
{
    Complex centre;
    float limit = highest_power;
    for (int round = 0; round < most_rounds; ++round) {
        const auto is_usable = [&](size_t i) { return std::norm(samples[i] - centre) < limit; };
        std::complex<double> sum;
        size_t usable = 0;
        for (size_t i = 0; i < count; ++i) {
            if (is_usable(i)) {
                sum += samples[i];
                ++usable;
            }
        }
        const auto divisor = static_cast<double>(std::max<size_t>(usable, 1));
        const Complex mean(sum / divisor);
        double energy = 0;
        float peak = 0;
        for (size_t i = 0; i < count; ++i) {
            copy[i] = usable == count || is_usable(i) ? samples[i] - mean : 0;
            energy += std::norm(copy[i]);
            peak = std::max(peak, std::norm(copy[i]));
        }
        centre = mean;
        limit = static_cast<float>(impulse_ratio * energy / divisor);
        if (peak <= limit) {
            return;
        }
    }
}

//! Copies samples less their mean, several times as fast as copy_without_mean(). It returns false
//! if some sample would have to become 0.
bool copy_if_clean(const Complex* samples, size_t count, Complex* copy, std::vector<float>& powers)
{
    // A second round takes out the rounding error of the first, which a strong DC offset makes
    // large.
    for (int round = 0; round < 2; ++round, samples = copy) {
        const Complex mean(mean_of(samples, count));
        std::transform(samples, samples + count, copy, [&](Complex each) { return each - mean; });
    }
    powers.resize(count);
    std::transform(
        copy, copy + count, powers.begin(), [](Complex each) { return std::norm(each); });
    const double energy = sum_of(count, [&](size_t i) { return powers[i]; });
    const double limit = impulse_ratio * energy / static_cast<double>(count);
    return limit < highest_power && highest_of(powers.data(), count) <= limit;
}

} // namespace

void Baseband::load(const SlidingBuffer<Complex>& stream,
                    int64_t begin,
                    int64_t end,
                    double frequency)
{
    begin = std::clamp(begin, stream.first(), stream.end());
    const size_t count = std::clamp(end, begin, stream.end()) - begin;
    d_first = begin - static_cast<int64_t>(margin());
    d_samples.resize(count + 2 * margin());
    std::fill_n(d_samples.begin(), margin(), 0);
    std::fill_n(d_samples.rbegin(), margin(), 0);
    const Complex* samples = stream.from(begin);
    if (!copy_if_clean(samples, count, &d_samples[margin()], d_powers)) {
        copy_without_mean(samples, count, &d_samples[margin()]);
    }
    d_frequency = 0;
    tune(frequency);
}

bool Baseband::cancel_tones()
{
    const double dc_frequency = -d_frequency / samples_per_symbol();
    return d_tones.cancel(&d_samples[margin()], d_samples.size() - 2 * margin(), dc_frequency);
}

bool Baseband::cancel_tones_in(const Complex* symbols, size_t count)
{
    return d_tones.may_show_in(symbols, count) && cancel_tones();
}

void Baseband::tune(double frequency)
{
    rotate(d_samples.data(), d_samples.size(), (d_frequency - frequency) / samples_per_symbol());
    d_frequency = frequency;
}

void Baseband::sample(const SymbolClock& clock, size_t count, Complex* symbols) const
{
    d_filter.run(d_samples, { clock.first - d_first, clock.period }, count, symbols);
}

} // namespace gr::mbbp
