// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/linear_channel.h"

#include "radio/signal.h"
#include "radio/sync/front_end_kernels.h"

#include <cmath>
#include <numeric>

namespace gr::mbbp {
namespace {

using Numbers = std::vector<double>;
using Table = std::vector<Numbers>;

// The terms are the levels at these delays, then the droops, and last the offset.
constexpr std::array<int, 6> delays = { 0, 1, -1, 2, -2, 3 };

// These time constants, in symbols, span the droop of audio that has passed through a capacitor.
constexpr std::array<float, 4> droop_times = { 3, 10, 32, 128 };

constexpr size_t first_droop = delays.size();
constexpr size_t offset_term = first_droop + droop_times.size();
constexpr size_t term_count = offset_term + 1;

// A run of equal symbols counts as long from this length on.
constexpr size_t long_run = 24;

// A fit starts from the belief that each neighbour leaks about so much, and that each droop has
// about that size. It also starts as if so many symbols had shown that the first tap alone is best.
// These beliefs hold against a noise of at least the last variance, since no real channel fits the
// model exactly. To tune: take the most frames in the gains of benchmarks/packets.py and pocsag.py.
constexpr double usual_leak = 0.2;
constexpr double usual_droop = 0.5;
constexpr double symbols_for_first_tap = 20;
constexpr double least_misfit = 0.02;

// The taps are combined as if this share of the neighbours' power could not be cancelled. Otherwise
// a clean signal gets a filter that leans on the neighbours, and loses alternating bits.
constexpr double distrust = 0.1;

// A tap is clipped at so many times its usual deviation, which keeps its square within a float.
constexpr float largest_tap = 30;

double dot(const Numbers& a, const Numbers& b)
{
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

//! Replaces each right-hand side b by x, where matrix x = b. The matrix is positive definite.
void solve(Table matrix, Table& sides)
{
    for (size_t i = 0; i < matrix.size(); ++i) {
        for (size_t row = i + 1; row < matrix.size(); ++row) {
            const double factor = matrix[row][i] / matrix[i][i];
            for (size_t j = i; j < matrix.size(); ++j) {
                matrix[row][j] -= factor * matrix[i][j];
            }
            for (Numbers& side : sides) {
                side[row] -= factor * side[i];
            }
        }
    }
    for (Numbers& side : sides) {
        for (size_t i = matrix.size(); i-- > 0;) {
            for (size_t j = i + 1; j < matrix.size(); ++j) {
                side[i] -= matrix[i][j] * side[j];
            }
            side[i] /= matrix[i][i];
        }
    }
}

//! Returns the weighted sums of the products of each two rows.
Table gram_matrix(const std::vector<const float*>& rows, const std::vector<float>& weights)
{
    Table sums(rows.size(), Numbers(rows.size()));
    for (size_t i = 0; i < rows.size(); ++i) {
        front_end_kernels().weighted_products(
            weights, rows[i], &rows[i], &sums[i][i], rows.size() - i);
        for (size_t j = 0; j < i; ++j) {
            sums[i][j] = sums[j][i];
        }
    }
    return sums;
}

//! Gives values a mean of 0 and a mean size of 1, and makes each NaN 0. It fails if all are alike.
bool standardise(std::vector<float>& values)
{
    const auto sum = [&](auto term) {
        return sum_of(values.size(),
                      [&](size_t k) { return std::isnan(values[k]) ? 0 : term(values[k]); });
    };
    const double known = sum([](float) { return 1.0F; });
    const auto mean = static_cast<float>(sum([](float value) { return value; }) / known);
    const auto scale =
        static_cast<float>(known / sum([mean](float value) { return std::abs(value - mean); }));
    for (float& value : values) {
        value = std::isnan(value)
                    ? 0
                    : std::min(std::max((value - mean) * scale, -largest_tap), largest_tap);
    }
    return scale > 0 && std::isfinite(scale);
}

void add_multiple(double factor, const std::vector<float>& row, std::vector<float>& sum)
{
    const auto single = static_cast<float>(factor);
    for (size_t k = 0; k < sum.size(); ++k) {
        sum[k] += single * row[k];
    }
}

//! Returns a factor for each term and then for each tap, by which they add up to a symbol's noise.
//! That of the symbol's own level is -1.
Numbers best_combination(const Table& sums, double variance)
{
    const size_t taps = sums.size() - term_count;
    Table products(sums.begin(), sums.begin() + term_count);
    for (size_t i = 1; i < offset_term; ++i) {
        products[i][i] += std::max(variance, least_misfit) /
                          std::pow(i < first_droop ? usual_leak : usual_droop, 2);
    }
    Table responses; // of each tap to each term
    for (size_t tap = 0; tap < taps; ++tap) {
        responses.emplace_back(sums[term_count + tap].data(), &sums[term_count + tap][term_count]);
    }
    solve(products, responses);

    // The weights w have the least w' noise w + pull |w - first tap|^2 among those of a gain of 1.
    const double pull = symbols_for_first_tap * std::max(variance, least_misfit);
    Table noise(taps, Numbers(taps));
    Numbers gains;
    for (size_t i = 0; i < taps; ++i) {
        gains.push_back(responses[i][0]);
        for (size_t j = 0; j < taps; ++j) {
            noise[i][j] =
                sums[term_count + i][term_count + j] - dot(responses[i], sums[term_count + j]);
            for (size_t term = 1; term < delays.size(); ++term) {
                noise[i][j] += distrust * sums[0][0] * responses[i][term] * responses[j][term];
            }
        }
        noise[i][i] += pull;
    }
    Table parts{ gains, Numbers(taps) };
    parts[1][0] = pull / gains[0];
    solve(noise, parts);
    const double factor = (1 - dot(gains, parts[1])) / dot(gains, parts[0]);

    Numbers factors(sums.size());
    for (size_t tap = 0; tap < taps; ++tap) {
        factors[term_count + tap] = factor * parts[0][tap] + parts[1][tap];
        for (size_t i = 0; i < term_count; ++i) {
            factors[i] -= factors[term_count + tap] * responses[tap][i];
        }
    }
    return factors;
}

} // namespace

LinearChannel::LinearChannel(const SoftSymbol* symbols, size_t count)
    : d_count(count), d_terms(term_count, Row(count))
{
    std::fill(d_terms[offset_term].begin(), d_terms[offset_term].end(), 1.0F);
    for (size_t tap = 0; tap < SoftSymbol::most_taps; ++tap) {
        Row row(count);
        for (size_t k = 0; k < count; ++k) {
            row[k] = symbols[k].taps[tap];
        }
        if (standardise(row)) {
            d_taps.push_back(std::move(row));
        } else if (tap == 0) {
            return;
        }
    }
}

void LinearChannel::set_terms(const std::vector<float>& means)
{
    for (size_t i = 0; i < delays.size(); ++i) {
        const size_t shift = std::min<size_t>(std::abs(delays[i]), d_count);
        std::copy_n(means.data() + (delays[i] < 0 ? shift : 0),
                    d_count - shift,
                    d_terms[i].data() + (delays[i] < 0 ? 0 : shift));
    }
    std::array<float, droop_times.size()> droops{};
    for (size_t k = 1; k < d_count; ++k) {
        for (size_t i = 0; i < droops.size(); ++i) {
            droops[i] += (means[k - 1] - droops[i]) * (1 / droop_times[i]);
            d_terms[first_droop + i][k] = droops[i];
        }
    }
}

bool LinearChannel::fit(const Beliefs& beliefs, const std::vector<float>& weights, double variance)
{
    set_terms(beliefs.means);
    std::vector<const float*> rows;
    for (const std::vector<Row>* group : { &d_terms, &d_taps }) {
        for (const Row& row : *group) {
            rows.push_back(row.data());
        }
    }
    Table sums = gram_matrix(rows, weights);
    const double count = sums[offset_term][offset_term];
    const double energy = sum_of(d_count, [&](size_t k) { return weights[k] * beliefs.powers[k]; });
    // A long run of one level does not tell the gain from the offset.
    const double spread = energy - std::pow(sums[0][offset_term], 2) / count;
    if (d_taps.empty() || !(count > 2 * term_count && spread > 0.05 * count)) {
        return false;
    }
    // A level's square is what it is, however unsure its sign.
    const double unsure = energy - sums[0][0];
    for (size_t i = 0; i < delays.size(); ++i) {
        sums[i][i] += unsure;
    }

    Numbers factors = best_combination(sums, variance);
    if (!std::isfinite(dot(factors, factors))) {
        return false;
    }
    d_factors = std::move(factors);
    d_overfit = static_cast<double>(rows.size() - 1) / count;
    return true;
}

LinearChannel::Row LinearChannel::combined() const
{
    Row sum(d_count);
    for (size_t tap = 0; tap < d_taps.size(); ++tap) {
        add_multiple(d_factors[term_count + tap], d_taps[tap], sum);
    }
    return sum;
}

std::vector<float> LinearChannel::values() const
{
    Row values = combined();
    for (size_t i = 1; i < term_count; ++i) {
        add_multiple(d_factors[i], d_terms[i], values);
    }
    return values;
}

std::vector<float> LinearChannel::response() const
{
    Row response(long_run);
    for (size_t i = 0; i < delays.size(); ++i) {
        response[std::max(delays[i], 0)] -= delays[i] < 0 ? 0 : static_cast<float>(d_factors[i]);
    }
    for (size_t i = 0; i < droop_times.size(); ++i) {
        double share = 1 / droop_times[i];
        for (size_t delay = 1; delay < long_run; ++delay, share *= 1 - 1 / droop_times[i]) {
            response[delay] -= static_cast<float>(d_factors[first_droop + i] * share);
        }
    }
    return response;
}

double LinearChannel::droop() const
{
    const Row all = response();
    return -std::accumulate(all.begin() + 1, all.end(), 0.0);
}

std::vector<float> LinearChannel::values(const std::vector<float>& levels)
{
    set_terms(levels);
    return values();
}

std::vector<float> LinearChannel::decide_in_turn() const
{
    Row decisions = combined();
    std::array<float, droop_times.size()> droops{};
    for (size_t k = 0; k < d_count; ++k) {
        double value = decisions[k] + d_factors[offset_term];
        for (size_t i = 1; i < delays.size(); ++i) {
            const bool is_past = delays[i] > 0 && k >= static_cast<size_t>(delays[i]);
            value += is_past ? d_factors[i] * decisions[k - delays[i]] : 0;
        }
        for (size_t i = 0; k > 0 && i < droops.size(); ++i) {
            droops[i] += (decisions[k - 1] - droops[i]) / droop_times[i];
            value += d_factors[first_droop + i] * droops[i];
        }
        decisions[k] = value > 0 ? 1 : -1;
    }
    return decisions;
}

} // namespace gr::mbbp
