// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/sync_correlator.h"

#include "radio/signal.h"
#include "radio/sync/front_end_kernels.h"

#include <cmath>
#include <numeric>

namespace gr::mbbp {
namespace {

constexpr int64_t steps_per_symbol = 4;

//! Subtracts the mean of some values, and makes each NaN 0. It returns 1 / their norm, or 0 if they
//! are all alike.
double centre(std::vector<double>& values)
{
    double sum = 0;
    double count = 0;
    for (const double value : values) {
        sum += std::isnan(value) ? 0 : value;
        count += std::isnan(value) ? 0 : 1;
    }
    const double mean = count > 0 ? sum / count : 0;
    double energy = 0;
    for (double& value : values) {
        value = std::isnan(value) ? 0 : value - mean;
        energy += value * value;
    }
    return energy > 1e-16 * mean * mean ? 1 / std::sqrt(energy) : 0;
}

} // namespace

double correlation_of(std::vector<double> values, std::vector<double> pattern)
{
    const double scale = centre(values) * centre(pattern);
    return scale * std::inner_product(values.begin(), values.end(), pattern.begin(), 0.0);
}

double correlation_evidence(double correlation, size_t count)
{
    const double unexplained = std::max(1 - correlation * correlation, 1e-300);
    return -static_cast<double>(count - 2) / 2 * std::log(unexplained);
}

SyncCorrelator::SyncCorrelator(const CellStream& stream,
                               std::vector<std::vector<double>> words,
                               double evidence)
    : d_words(std::move(words)),
      d_length(d_words.front().size()),
      d_step(std::max<int64_t>(stream.cells_per_symbol() / steps_per_symbol, 1)),
      d_steps_per_symbol(stream.cells_per_symbol() / d_step),
      d_least(std::sqrt(-std::expm1(-2 * evidence / static_cast<double>(d_length - 2)))),
      d_next(d_step > 1 ? -2 * d_step : 0),
      d_recent(d_words.size())
{
    for (std::vector<double>& word : d_words) {
        const double scale = centre(word);
        for (double& level : word) {
            level *= scale;
        }
    }
}

std::vector<std::vector<double>> SyncCorrelator::correlate(const std::vector<double>& values,
                                                           size_t count) const
{
    std::vector<std::vector<double>> all;
    std::vector<double> window(d_length);
    for (const std::vector<double>& word : d_words) {
        std::vector<double>& products = all.emplace_back(hwy::RoundUpTo(count, parts_of_a_sum));
        front_end_kernels().correlate(
            values.data(), d_steps_per_symbol, word, products.data(), products.size());
        for (size_t i = 0; i < count; ++i) {
            if (std::isnan(products[i])) {
                for (size_t k = 0; k < d_length; ++k) {
                    window[k] = values[i + k * d_steps_per_symbol];
                }
                products[i] = correlation_of(window, word);
            }
        }
    }
    return all;
}

void SyncCorrelator::scan(const CellStream& stream,
                          std::deque<SyncCandidate>& candidates,
                          bool has_ended)
{
    const int64_t span = static_cast<int64_t>(d_length) * stream.cells_per_symbol();
    const int64_t end = stream.end() + (has_ended && d_step > 1 ? 2 * d_step : 0);
    if (d_next + span > end) {
        return;
    }
    const int64_t count = (end - span - d_next) / d_step + 1;
    std::vector<double> means = stream.filtered(stream.filters().front(), d_next, end - d_next);
    for (size_t i = 0; i * d_step < means.size(); ++i) {
        means[i] = means[i * d_step];
    }
    means.resize(means.size() + parts_of_a_sum);
    const std::vector<std::vector<double>> correlations = correlate(means, count);
    const auto add = [&](double time, size_t word, double correlation) {
        candidates.push_back({ time,
                               word,
                               correlation < 0,
                               std::abs(correlation),
                               correlation_evidence(correlation, d_length) });
    };
    for (int64_t i = 0; i < count; ++i, d_next += d_step) {
        for (size_t word = 0; word < d_words.size(); ++word) {
            d_recent[word] = { d_recent[word][1], d_recent[word][2], correlations[word][i] };
            const auto [before, middle, after] = d_recent[word];
            if (d_step == 1) {
                // Symbols that need no timing have no peak to look for.
                if (std::abs(after) > d_least) {
                    add(static_cast<double>(d_next), word, after);
                }
            } else if (std::abs(middle) > d_least) {
                const double sign = middle < 0 ? -1 : 1;
                if (sign * middle <= sign * before || sign * middle < sign * after) {
                    continue;
                }
                const double steps = parabola_peak(sign * before, sign * middle, sign * after) - 1;
                const double time =
                    static_cast<double>(d_next) + steps * static_cast<double>(d_step);
                add(time, word, middle);
            }
        }
    }
}

} // namespace gr::mbbp
