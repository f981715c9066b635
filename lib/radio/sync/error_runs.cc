// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/error_runs.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::mbbp {
namespace {

constexpr size_t longest_run = 12;

//! Returns the correlation of some values with a response that starts at each of them.
std::vector<float> matched(const std::vector<float>& values, const std::vector<float>& response)
{
    std::vector<float> sums(values.size());
    for (size_t delay = 0; delay < response.size(); ++delay) {
        for (size_t k = 0; k + delay < values.size(); ++k) {
            sums[k] += response[delay] * values[k + delay];
        }
    }
    return sums;
}

} // namespace

std::vector<float> weigh_runs(std::vector<float>& signs,
                              const std::vector<float>& errors,
                              const std::vector<float>& response)
{
    const size_t count = signs.size();
    const std::vector<float> overlaps = matched(response, response);
    std::vector<float> pulls = matched(errors, response);

    // Item i is the cost of the run from `first` to `first` + i.
    const auto costs_from = [&](size_t first) {
        std::array<float, longest_run> costs{};
        costs.fill(INFINITY);
        float cost = 0;
        for (size_t k = first; k < std::min(first + longest_run, count); ++k) {
            float pull = pulls[k] + signs[k] * overlaps[0];
            for (size_t j = first; j < k; ++j) {
                pull += 2 * signs[j] * overlaps[k - j];
            }
            costs[k - first] = cost += 4 * signs[k] * pull;
        }
        return costs;
    };

    for (size_t first = 0; first < count; ++first) {
        const auto costs = costs_from(first);
        const auto* best = std::min_element(costs.begin(), costs.end());
        const auto later = *best < 0 ? costs_from(first + 1) : costs;
        if (!(*best < 0) || *std::min_element(later.begin(), later.end()) < *best) {
            continue;
        }
        for (size_t k = first; k <= first + (best - costs.begin()); ++k) {
            for (size_t j = k - std::min(k, overlaps.size() - 1);
                 j < std::min(k + overlaps.size(), count);
                 ++j) {
                pulls[j] += 2 * signs[k] * overlaps[j > k ? j - k : k - j];
            }
            signs[k] = -signs[k];
        }
    }

    std::vector<float> least(count, INFINITY);
    for (size_t first = 0; first < count; ++first) {
        const auto costs = costs_from(first);
        float cost = INFINITY;
        for (size_t i = std::min(longest_run, count - first); i-- > 0;) {
            cost = std::min(cost, std::max(costs[i], 0.0F) / static_cast<float>(i + 1));
            least[first + i] = std::min(least[first + i], cost);
        }
    }
    return least;
}

} // namespace gr::mbbp
