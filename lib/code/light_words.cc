// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/light_words.h>
#include <gnuradio/mbbp/limits.h>

#include "code/bits.h"
#include "code/refuse.h"

#include <algorithm>
#include <numeric>
#include <random>
#include <set>

namespace gr::mbbp {
namespace {

// Limbs that a search adds up. To tune: the least that still gives BCH (127,64) a
// steady count of weight-22 cogs, over seeds.
constexpr size_t search_budget = 20'000'000;

//! Visits each nonzero word of the span once, in Gray-code order.
template <class Visit>
void list_words(const BitMatrix& generator, Visit visit)
{
    std::vector<uint64_t> word(generator.limbs());
    for (uint64_t step = 1; step < uint64_t{ 1 } << generator.rows(); ++step) {
        add_word(word.data(), generator.row(__builtin_ctzll(step)), word.size());
        visit(word.data());
    }
}

//! Lee and Brickell: visits the words with one or two ones in random information sets.
template <class Visit>
void search_words(BitMatrix generator, uint64_t seed, Visit visit)
{
    const size_t rows = generator.rows();
    const size_t limbs = generator.limbs();
    const size_t rounds = std::max<size_t>(8, search_budget / (rows * rows * limbs / 2));

    std::mt19937_64 random(seed);
    std::vector<size_t> order(generator.columns());
    std::iota(order.begin(), order.end(), 0);
    std::vector<uint64_t> sum(limbs);
    for (size_t round = 0; round < rounds; ++round) {
        // Not std::shuffle, whose result differs between standard libraries.
        for (size_t i = order.size(); i > 1; --i) {
            std::swap(order[i - 1], order[random() % i]);
        }
        generator.reduce(order);
        for (size_t i = 0; i < rows; ++i) {
            visit(generator.row(i));
            for (size_t j = 0; j < i; ++j) {
                for (size_t limb = 0; limb < limbs; ++limb) {
                    sum[limb] = generator.row(i)[limb] ^ generator.row(j)[limb];
                }
                visit(sum.data());
            }
        }
    }
}

//! Keeps the lightest orbits that it is shown.
class LightestOrbits
{
public:
    LightestOrbits(const BitMatrix& generator, size_t cycle, size_t limit)
        : d_columns(generator.columns()),
          d_limbs(generator.limbs()),
          d_cycle(cycle),
          d_limit(limit),
          d_too_heavy(d_columns + 1)
    {
    }

    void offer(const uint64_t* word)
    {
        if (weight(word, d_limbs) < d_too_heavy) {
            keep(word);
        }
    }

    BitMatrix words() const
    {
        BitMatrix result(d_orbits.size(), d_columns);
        size_t i = 0;
        for (const auto& orbit : d_orbits) {
            for (const size_t j : orbit.second) {
                result.set(i, j);
            }
            ++i;
        }
        return result;
    }

private:
    using Support = std::vector<uint16_t>;

    void keep(const uint64_t* word)
    {
        Support ones;
        for_each_one(word, d_limbs, [&](size_t j) { ones.push_back(static_cast<uint16_t>(j)); });
        d_orbits.emplace(ones.size(), least_shift(ones));
        if (d_orbits.size() > d_limit) {
            d_orbits.erase(std::prev(d_orbits.end()));
            d_too_heavy = d_orbits.rbegin()->first;
        }
    }

    //! Of the shifts that bring a one to position 0, the one with the least support.
    Support least_shift(const Support& ones) const
    {
        const auto moving =
            static_cast<size_t>(std::lower_bound(ones.begin(), ones.end(), d_cycle) - ones.begin());
        const auto shifted = [&](size_t first, size_t i) {
            return first + i < moving ? ones[first + i] - ones[first]
                                      : ones[first + i - moving] + d_cycle - ones[first];
        };
        size_t best = 0;
        for (size_t first = 1; first < moving; ++first) {
            size_t i = 1;
            while (i + 1 < moving && shifted(first, i) == shifted(best, i)) {
                ++i;
            }
            if (shifted(first, i) < shifted(best, i)) {
                best = first;
            }
        }
        Support least = ones;
        for (size_t i = 0; i < moving; ++i) {
            least[i] = static_cast<uint16_t>(shifted(best, i));
        }
        return least;
    }

    size_t d_columns;
    size_t d_limbs;
    size_t d_cycle;
    size_t d_limit;
    size_t d_too_heavy;
    std::set<std::pair<size_t, Support>> d_orbits; // by weight
};

} // namespace

std::vector<uint64_t> weight_distribution(const BitMatrix& generator)
{
    require_range("the dimension of a listed code", generator.rows(), 0, max_listed_dimension);
    std::vector<uint64_t> counts(generator.columns() + 1);
    counts[0] = 1;
    list_words(generator, [&](const uint64_t* word) { ++counts[weight(word, generator.limbs())]; });
    return counts;
}

BitMatrix light_words(const BitMatrix& generator, size_t cycle, size_t limit, uint64_t seed)
{
    require_range("the length n", generator.columns(), 1, max_length);
    require_range("the cycle", cycle, 1, generator.columns());
    require_range("the number of words", limit, 1, size_t{ 1 } << max_listed_dimension);

    LightestOrbits orbits(generator, cycle, limit);
    const auto offer = [&](const uint64_t* word) { orbits.offer(word); };
    if (generator.rows() <= max_listed_dimension) {
        list_words(generator, offer);
    } else {
        search_words(generator, seed, offer);
    }
    return orbits.words();
}

} // namespace gr::mbbp
