// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/interleaver.h"

#include "code/refuse.h"
#include "code/split_mix.h"

#include <algorithm>
#include <numeric>

namespace gr::mbbp {
namespace {

constexpr size_t group_words = 8;

//! Not std::shuffle, whose order differs between libraries.
std::vector<size_t> shuffled(size_t count, SplitMix& random)
{
    std::vector<size_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    for (size_t i = 1; i < count; ++i) {
        std::swap(order[i], order[random.next() % (i + 1)]);
    }
    return order;
}

} // namespace

Interleaver::Interleaver(size_t n, int depth)
{
    if (depth < 1 || static_cast<size_t>(depth) > most_bits / n) {
        refuse("depth must be from 1 to ", most_bits / n, " words of this code, not ", depth);
    }
    const auto words = static_cast<size_t>(depth);
    SplitMix random(0);
    for (size_t first = 0; first < words; first += group_words) {
        // Each word takes every turn in its group once, before it takes one again.
        const size_t group = std::min(group_words, words - first);
        std::vector<size_t> rotations;
        while (rotations.size() < n) {
            const std::vector<size_t> more = shuffled(group, random);
            rotations.insert(rotations.end(), more.begin(), more.end());
        }
        for (size_t word = 0; word < group; ++word) {
            for (const size_t round : shuffled(n, random)) {
                const size_t turn = first + (word + rotations[round]) % group;
                d_places.push_back(static_cast<uint32_t>(round * words + turn));
            }
        }
    }
}

} // namespace gr::mbbp
