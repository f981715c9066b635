// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/noise_states.h"

#include "radio/sync/front_end_kernels.h"

#include <cmath>

namespace gr::mbbp {
namespace {

enum State { usual, click, no_signal };
using States = std::array<float, 3>;

// A cleaner signal counts as having this variance, or a slight error of timing would look like the
// loss of the signal.
constexpr float least_usual_variance = 0.05F;

// A click adds this variance, where levels are 2 apart.
constexpr float click_variance = 0.4F;

// These are the chances for each symbol that a state begins or lasts. That of a click is only a
// first guess, which counts as much as the next number of symbols.
constexpr float first_click_rate = 1e-4F;
constexpr float symbols_of_the_guess = 300;
constexpr float click_lasts = 0.5F;
constexpr float loss_rate = 3e-6F;
constexpr float return_rate = 0.01F;

// Where there is no signal, the noise's power is taken from so many symbols around.
constexpr float power_symbols = 8;

// Noise can turn any bit, however clean. Without a limit, rounding would break the tie between the
// codewords around a word with too many wrong bits, and do so with confidence.
constexpr float surest_bit = 14;

// No density is so small that products of them leave a float's range.
constexpr float largest_exponent = 40;

using Row = std::vector<float>;

//! Returns the density of each value about a level, but for a constant. An erasure has 1.
Row bells(const Row& values, float level, const Row& inverse_deviations)
{
    Row densities(hwy::RoundUpTo(values.size(), most_float_lanes));
    for (size_t k = 0; k < values.size(); ++k) {
        const float distance = (values[k] - level) * inverse_deviations[k];
        densities[k] = std::min(largest_exponent, distance * distance / 2);
    }
    front_end_kernels().exp_of_minus(densities);
    for (size_t k = 0; k < values.size(); ++k) {
        const float density = densities[k] * inverse_deviations[k];
        densities[k] = std::isnan(values[k]) ? 1 : density;
    }
    return densities;
}

//! Returns the values' power around each, which is at least that of the levels.
std::vector<float> local_powers(const std::vector<float>& values, float least)
{
    std::vector<float> powers(values.size());
    const auto step = [](float& power, float value) {
        return power += std::isnan(value) ? 0 : (value * value - power) / power_symbols;
    };
    float ahead = least;
    for (size_t k = 0; k < values.size(); ++k) {
        powers[k] = step(ahead, values[k]);
    }
    float behind = least;
    for (size_t k = values.size(); k-- > 0;) {
        powers[k] = std::max({ powers[k], step(behind, values[k]), least });
    }
    return powers;
}

States product(const States& a, const States& b)
{
    return { a[0] * b[0], a[1] * b[1], a[2] * b[2] };
}

float total(const States& states) { return states[0] + states[1] + states[2]; }

//! Returns the weights of each symbol's states by all the other symbols, by the forward-backward
//! algorithm.
std::vector<States> state_weights(const std::vector<States>& seen, float click_rate)
{
    const std::array<States, 3> next = { { { 1 - click_rate - loss_rate, click_rate, loss_rate },
                                           { 1 - click_lasts - loss_rate, click_lasts, loss_rate },
                                           { return_rate, 0, 1 - return_rate } } };
    // Both directions share a loop, so that neither waits for its own divisions.
    std::vector<States> weights(seen.size(), { 1, 1, 1 });
    States ahead{ 1, click_rate, loss_rate / return_rate };
    States behind{ 1, 1, 1 };
    for (size_t k = 0; k < seen.size(); ++k) {
        const size_t mirror = seen.size() - 1 - k;
        weights[k] = product(weights[k], ahead);
        weights[mirror] = product(weights[mirror], behind);
        const States early = product(ahead, seen[k]);
        const States late = product(behind, seen[mirror]);
        const float early_scale = 1 / total(early);
        const float late_scale = 1 / total(late);
        for (size_t i = 0; i < next.size(); ++i) {
            ahead[i] = early_scale * total(product(early, { next[0][i], next[1][i], next[2][i] })) +
                       1e-12F;
            behind[i] = late_scale * total(product(late, next[i]));
        }
    }
    return weights;
}

} // namespace

std::vector<float>
robust_llrs(const std::vector<float>& values, float variance, const Constellation& levels)
{
    variance = std::max(variance, least_usual_variance);
    const size_t count = values.size();
    Row of_noise = local_powers(values, static_cast<float>(levels.mean_power()));
    for (float& power : of_noise) {
        power = 1 / std::sqrt(power);
    }
    of_noise = bells(values, 0, of_noise);
    std::vector<std::array<Row, 2>> of_level; // in the usual noise, and in a click
    std::vector<States> seen(count);
    const float share = 1 / static_cast<float>(levels.size());
    for (const auto& point : levels.points()) {
        const auto in_noise = [&](float power) {
            return bells(
                values, static_cast<float>(point.real()), Row(count, 1 / std::sqrt(power)));
        };
        const auto& rows = of_level.emplace_back(
            std::array{ in_noise(variance), in_noise(variance + click_variance) });
        for (size_t k = 0; k < count; ++k) {
            seen[k][usual] += share * rows[usual][k];
            seen[k][click] += share * rows[click][k];
            seen[k][no_signal] = of_noise[k];
        }
    }

    std::vector<States> weights = state_weights(seen, first_click_rate);
    float clicks = first_click_rate * symbols_of_the_guess;
    for (size_t k = 0; k < seen.size(); ++k) {
        const States posterior = product(weights[k], seen[k]);
        clicks += (1 - click_lasts) * posterior[click] / total(posterior);
    }
    const float rate = clicks / (static_cast<float>(seen.size()) + symbols_of_the_guess);
    if (rate > 2 * first_click_rate) {
        weights = state_weights(seen, rate);
    }

    Row llrs(count * levels.bits());
    for (size_t bit = 0; bit < levels.bits(); ++bit) {
        std::array<Row, 2> sums{ Row(of_noise.size(), 1e-36F), Row(of_noise.size(), 1e-36F) };
        for (size_t i = 0; i < levels.size(); ++i) {
            Row& sum = sums[i >> (levels.bits() - 1 - bit) & 1];
            for (size_t k = 0; k < count; ++k) {
                sum[k] += total(product(
                    weights[k], { of_level[i][usual][k], of_level[i][click][k], of_noise[k] }));
            }
        }
        front_end_kernels().log_of_ratio(sums[1], sums[0]);
        for (size_t k = 0; k < count; ++k) {
            llrs[k * levels.bits() + bit] = std::min(std::max(sums[1][k], -surest_bit), surest_bit);
        }
    }
    return llrs;
}

} // namespace gr::mbbp
