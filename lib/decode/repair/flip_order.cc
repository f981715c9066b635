// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/repair/flip_order.h"

#include <cmath>

namespace gr::mbbp {
namespace {

float magnitude_of(float llr) { return std::isnan(llr) ? 0 : std::abs(llr); }

} // namespace

double log_chance_of_sign(float llr)
{
    const float magnitude = magnitude_of(llr);
    const double odds = magnitude < 80 ? std::exp(-magnitude) : 0;
    return magnitude > 6 ? odds * (odds / 2 - 1) : -std::log1p(odds);
}

FlipOrder::FlipOrder(const float* llrs, size_t count) : d_llrs(llrs), d_count(count)
{
    for (size_t i = 0; i < count; ++i) {
        d_log_of_none += log_chance_of_sign(llrs[i]);
    }
}

bool FlipOrder::next()
{
    if (d_patterns.empty()) {
        d_patterns.push_back({ 0, 0, 0 });
    } else {
        if (d_patterns.size() == 1) {
            std::vector<Entry> bits(d_count);
            for (uint32_t i = 0; i < d_count; ++i) {
                bits[i] = { magnitude_of(d_llrs[i]), i };
            }
            d_unranked = Cheapest(std::greater<>(), std::move(bits));
        }
        // Each pattern follows from one other: its surest flip is new, or has moved on by a rank.
        const Pattern last = d_patterns[d_current];
        add(d_current, d_current == 0 ? 0 : last.rank + 1);
        if (d_current != 0) {
            add(last.shorter, last.rank + 1);
        }
        if (d_waiting.empty()) {
            d_unsearched = 0;
            return false;
        }
        d_current = d_waiting.top().second;
        d_waiting.pop();
    }
    d_probability = std::exp(d_log_of_none - d_patterns[d_current].cost);
    d_unsearched -= d_probability;
    return true;
}

void FlipOrder::add(uint32_t shorter, uint32_t rank)
{
    if (rank == d_ranked.size() && !d_unranked.empty()) {
        d_ranked.push_back(d_unranked.top());
        d_unranked.pop();
    }
    if (rank < d_ranked.size() && std::isfinite(d_ranked[rank].first)) {
        const float cost = d_patterns[shorter].cost + d_ranked[rank].first;
        d_waiting.emplace(cost, static_cast<uint32_t>(d_patterns.size()));
        d_patterns.push_back({ shorter, rank, cost });
    }
}

} // namespace gr::mbbp
