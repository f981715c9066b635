// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/link/matched_filter.h"

#include "radio/link/modulator.h"
#include "radio/pulse.h"
#include "radio/quad.h"

namespace gr::mbbp {
namespace {

//! The least number of times in a symbol that the bank tells apart.
constexpr size_t time_steps = 128;

} // namespace

// A filter may fall 3 % short of its reach, rather than take 8 more samples.
MatchedFilter::MatchedFilter(double samples_per_symbol)
    : d_samples_per_symbol(samples_per_symbol),
      d_half_length(reach * static_cast<size_t>(std::ceil(std::max(
                                0.97 * samples_per_symbol, std::floor(samples_per_symbol)))))
{
    while (samples_per_symbol * (1 << d_branch_bits) < time_steps) {
        ++d_branch_bits;
    }
    const size_t branches = size_t{ 1 } << d_branch_bits;
    const size_t half = d_half_length;
    for (size_t branch = 0; branch < branches; ++branch) {
        const double peak = half - 1 + static_cast<double>(branch) / branches;
        for (size_t i = 0; i < 2 * half; ++i) {
            const double tap =
                pulse((i - peak) / samples_per_symbol, roll_off) / samples_per_symbol;
            d_taps.insert(d_taps.end(), 2, static_cast<float>(tap));
        }
    }
}

void MatchedFilter::run(const Samples& samples,
                        const SymbolClock& clock,
                        size_t count,
                        Complex* outputs) const
{
    const auto half = static_cast<int64_t>(d_half_length);
    const int64_t branches = int64_t{ 1 } << d_branch_bits;
    const SymbolClock steps{ clock.first * branches + 0.5, clock.period * branches };
    for (int64_t k = 0; k < static_cast<int64_t>(count); ++k) {
        const auto step = static_cast<int64_t>(std::max(steps.time_of(k), 0.0));
        const int64_t first = (step >> d_branch_bits) - (half - 1);
        if (first < 0 || first + 2 * half > static_cast<int64_t>(samples.size())) {
            outputs[k] = 0;
            continue;
        }
        const float* taps = &d_taps[(step & (branches - 1)) * 4 * half];
        const Complex* values = &samples[first];
        Quad sums{};
        for (int64_t i = 0; i < 2 * half; i += 8) {
            const auto term = [&](int64_t j) {
                return load_quad(taps + 2 * (i + j)) * load_quad(values + i + j);
            };
            sums += (term(0) + term(2)) + (term(4) + term(6));
        }
        outputs[k] = { sums[0] + sums[2], sums[1] + sums[3] };
    }
}

} // namespace gr::mbbp
