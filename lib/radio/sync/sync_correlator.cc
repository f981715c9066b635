// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/sync_correlator.h"

#include "radio/signal.h"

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

SyncCorrelator::SyncCorrelator(const CellStream& stream,
                               std::vector<std::vector<double>> words,
                               double evidence)
    : d_stream(stream),
      d_words(std::move(words)),
      d_length(d_words.front().size()),
      d_step(std::max<int64_t>(stream.cells_per_symbol() / steps_per_symbol, 1)),
      d_least(std::sqrt(-std::expm1(-2 * evidence / static_cast<double>(d_length - 2)))),
      d_next(d_step > 1 ? -2 * d_step : 0),
      d_values(d_length),
      d_recent(d_words.size())
{
    for (std::vector<double>& word : d_words) {
        const double scale = centre(word);
        for (double& level : word) {
            level *= scale;
        }
    }
}

void SyncCorrelator::correlate(const double* means)
{
    for (size_t i = 0; i < d_length; ++i) {
        d_values[i] = means[i * d_stream.cells_per_symbol()];
    }
    const double scale = centre(d_values);
    for (size_t word = 0; word < d_words.size(); ++word) {
        const double product =
            std::inner_product(d_values.begin(), d_values.end(), d_words[word].begin(), 0.0);
        d_recent[word] = { d_recent[word][1], d_recent[word][2], scale * product };
    }
}

double SyncCorrelator::evidence_of(double correlation) const
{
    const double unexplained = std::max(1 - correlation * correlation, 1e-300);
    return -static_cast<double>(d_length - 2) / 2 * std::log(unexplained);
}

void SyncCorrelator::scan(std::deque<SyncCandidate>& candidates, bool has_ended)
{
    const int64_t span = static_cast<int64_t>(d_length) * d_stream.cells_per_symbol();
    const int64_t end = d_stream.end() + (has_ended && d_step > 1 ? 2 * d_step : 0);
    if (d_next + span > end) {
        return;
    }
    const int64_t first = d_next;
    const std::vector<double> means =
        d_stream.filtered(d_stream.filters().front(), first, end - first);
    for (; d_next + span <= end; d_next += d_step) {
        correlate(&means[d_next - first]);
        for (size_t word = 0; word < d_words.size(); ++word) {
            const auto [before, middle, after] = d_recent[word];
            const double sign = middle < 0 ? -1 : 1;
            if (d_step == 1) {
                // Symbols that need no timing have no peak to look for.
                if (std::abs(after) > d_least) {
                    candidates.push_back(
                        { static_cast<double>(d_next), word, after < 0, evidence_of(after) });
                }
            } else if (sign * middle > std::max(d_least, sign * before) &&
                       sign * middle >= sign * after) {
                const double steps = parabola_peak(sign * before, sign * middle, sign * after) - 1;
                const double time =
                    static_cast<double>(d_next) + steps * static_cast<double>(d_step);
                candidates.push_back({ time, word, middle < 0, evidence_of(middle) });
            }
        }
    }
}

} // namespace gr::mbbp
