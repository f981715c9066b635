// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/noise_states.h"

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

struct Likelihoods {
    std::array<States, 4> of_level;
    States of_any{};
};

float bell(float square, float variance)
{
    const float exponent = square / (2 * variance);
    return exponent < 40 ? std::exp(-exponent) / std::sqrt(variance) : 0;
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
std::vector<States> state_weights(const std::vector<Likelihoods>& seen, float click_rate)
{
    const std::array<States, 3> next = { { { 1 - click_rate - loss_rate, click_rate, loss_rate },
                                           { 1 - click_lasts - loss_rate, click_lasts, loss_rate },
                                           { return_rate, 0, 1 - return_rate } } };
    std::vector<States> weights(seen.size());
    States ahead{ 1, click_rate, loss_rate / return_rate };
    for (size_t k = 0; k < seen.size(); ++k) {
        weights[k] = ahead;
        const States now = product(ahead, seen[k].of_any);
        const float scale = 1 / total(now);
        for (size_t to = 0; to < ahead.size(); ++to) {
            ahead[to] =
                scale * total(product(now, { next[0][to], next[1][to], next[2][to] })) + 1e-12F;
        }
    }
    States behind{ 1, 1, 1 };
    for (size_t k = seen.size(); k-- > 0;) {
        weights[k] = product(weights[k], behind);
        const States now = product(behind, seen[k].of_any);
        const float scale = 1 / total(now);
        for (size_t from = 0; from < behind.size(); ++from) {
            behind[from] = scale * total(product(now, next[from]));
        }
    }
    return weights;
}

} // namespace

std::vector<float>
robust_llrs(const std::vector<float>& values, float variance, const Constellation& levels)
{
    variance = std::max(variance, least_usual_variance);
    const std::vector<float> powers = local_powers(values, static_cast<float>(levels.mean_power()));
    const float share = 1 / static_cast<float>(levels.size());
    std::vector<Likelihoods> seen(values.size());
    for (size_t k = 0; k < values.size(); ++k) {
        const float of_noise = bell(values[k] * values[k], powers[k]);
        for (size_t i = 0; i < levels.size(); ++i) {
            const float error = values[k] - static_cast<float>(levels.points()[i].real());
            States& states = seen[k].of_level[i];
            states = std::isnan(error) ? States{ 1, 1, 1 }
                                       : States{ bell(error * error, variance),
                                                 bell(error * error, variance + click_variance),
                                                 of_noise };
            for (size_t state = 0; state < states.size(); ++state) {
                seen[k].of_any[state] += share * states[state];
            }
        }
    }

    std::vector<States> weights = state_weights(seen, first_click_rate);
    float clicks = first_click_rate * symbols_of_the_guess;
    for (size_t k = 0; k < seen.size(); ++k) {
        const States posterior = product(weights[k], seen[k].of_any);
        clicks += (1 - click_lasts) * posterior[click] / total(posterior);
    }
    const float rate = clicks / (static_cast<float>(seen.size()) + symbols_of_the_guess);
    if (rate > 2 * first_click_rate) {
        weights = state_weights(seen, rate);
    }

    std::vector<float> llrs;
    llrs.reserve(values.size() * levels.bits());
    for (size_t k = 0; k < values.size(); ++k) {
        for (size_t bit = levels.bits(); bit-- > 0;) {
            std::array<float, 2> sums{ 1e-36F, 1e-36F };
            for (size_t i = 0; i < levels.size(); ++i) {
                sums[i >> bit & 1] += total(product(weights[k], seen[k].of_level[i]));
            }
            llrs.push_back(std::clamp(std::log(sums[1] / sums[0]), -surest_bit, surest_bit));
        }
    }
    return llrs;
}

} // namespace gr::mbbp
