// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/repair/flip_order.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gr::mbbp {
namespace {

// Many a search needs no surer bit than this, and so the others are ranked later.
constexpr float weak_magnitude = 13;

float magnitude_of(float llr) { return std::isnan(llr) ? 0 : std::abs(llr); }

uint64_t entry_of(float cost, size_t index)
{
    uint32_t bits = 0;
    std::memcpy(&bits, &cost, sizeof bits);
    return uint64_t{ bits } << 32 | index;
}

double odds_of(float magnitude) { return magnitude < 80 ? std::exp(-magnitude) : 0; }

//! Removes a heap's first entry, and returns its index. Unlike std::pop_heap, it descends without a
//! branch, which halves its time.
uint32_t take_cheapest(std::vector<uint64_t>& heap)
{
    const auto index = static_cast<uint32_t>(heap.front());
    const size_t last = heap.size() - 1;
    size_t hole = 0;
    for (size_t child = 1; child < last; child = 2 * hole + 1) {
        child += static_cast<size_t>(heap[child + 1] < heap[child]);
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = heap[last];
    heap.pop_back();
    if (hole < last) {
        std::push_heap(heap.data(), heap.data() + hole + 1, std::greater<>());
    }
    return index;
}

} // namespace

double log_chance_of_sign(float llr)
{
    const float magnitude = magnitude_of(llr);
    const double odds = odds_of(magnitude);
    return magnitude > 6 ? odds * (odds / 2 - 1) : -std::log1p(odds);
}

FlipOrder::FlipOrder(const float* llrs, size_t count) : d_llrs(llrs), d_count(count)
{
    double inverse = 1;
    for (size_t i = 0; i < count; ++i) {
        inverse *= 1 + odds_of(magnitude_of(llrs[i]));
    }
    d_of_none = 1 / inverse;
}

bool FlipOrder::next()
{
    if (d_patterns.empty()) {
        d_patterns.push_back({ 0, 0, 0, d_of_none });
    } else {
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
        d_current = take_cheapest(d_waiting);
    }
    d_unsearched -= probability();
    return true;
}

void FlipOrder::take_more_bits()
{
    const float from = d_taken_below;
    const float below = d_taken_below = std::max(from * from, weak_magnitude);
    d_unranked.resize(d_count);
    size_t count = 0;
    for (size_t i = 0; i < d_count; ++i) {
        const float magnitude = magnitude_of(d_llrs[i]);
        d_unranked[count] = entry_of(magnitude, i);
        count += static_cast<size_t>(magnitude < below) - static_cast<size_t>(magnitude < from);
    }
    d_unranked.resize(count);
    std::make_heap(d_unranked.begin(), d_unranked.end(), std::greater<>());
}

void FlipOrder::add(uint32_t shorter, uint32_t rank)
{
    while (rank == d_ranked.size() && d_unranked.empty() && std::isfinite(d_taken_below)) {
        take_more_bits();
    }
    if (rank == d_ranked.size() && !d_unranked.empty()) {
        const size_t place = take_cheapest(d_unranked);
        const float cost = magnitude_of(d_llrs[place]);
        d_ranked.push_back({ place, cost, odds_of(cost) });
    }
    if (rank < d_ranked.size()) {
        const Pattern pattern{ shorter,
                               rank,
                               d_patterns[shorter].cost + d_ranked[rank].cost,
                               d_patterns[shorter].probability * d_ranked[rank].odds };
        d_waiting.push_back(entry_of(pattern.cost, d_patterns.size()));
        std::push_heap(d_waiting.begin(), d_waiting.end(), std::greater<>());
        d_patterns.push_back(pattern);
    }
}

} // namespace gr::mbbp
