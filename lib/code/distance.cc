// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/distance.h>
#include <gnuradio/mbbp/limits.h>

#include "code/bits.h"
#include "code/refuse.h"

#include <algorithm>
#include <numeric>

// Brouwer and Zimmermann: once every sum of up to w rows of a systematic matrix is listed,
// any other word has more than w ones in its information set. Disjoint sets add up.

namespace gr::mbbp {
namespace {

// Limbs that a proof may add up. It is spent on making every large code.
constexpr size_t proof_budget = 6'000'000;

struct SystematicForm {
    BitMatrix generator;
    size_t borrowed; //!< its pivots that an earlier form has too
};

std::vector<SystematicForm> systematic_forms(BitMatrix generator)
{
    std::vector<SystematicForm> forms;
    std::vector<bool> taken(generator.columns());
    std::vector<size_t> order(generator.columns());
    std::iota(order.begin(), order.end(), 0);
    while (true) {
        std::stable_partition(order.begin(), order.end(), [&](size_t j) { return !taken[j]; });
        size_t fresh = 0;
        for (const size_t j : generator.reduce(order)) {
            fresh += taken[j] ? 0 : 1;
            taken[j] = true;
        }
        // One that is mostly borrowed would count only at a depth that is never reached.
        if (2 * fresh < generator.rows()) {
            return forms;
        }
        forms.push_back({ generator, generator.rows() - fresh });
    }
}

//! The least weight of sums.row(depth) plus `depth` of the rows before `end`.
size_t lightest_sum(const BitMatrix& generator, BitMatrix& sums, size_t depth, size_t end)
{
    size_t lightest = generator.columns();
    const uint64_t* partial = sums.row(depth);
    uint64_t* sum = sums.row(depth - 1);
    for (size_t i = depth - 1; i < end; ++i) {
        for (size_t limb = 0; limb < sums.limbs(); ++limb) {
            sum[limb] = partial[limb] ^ generator.row(i)[limb];
        }
        lightest = std::min(lightest,
                            depth == 1 ? weight(sum, sums.limbs())
                                       : lightest_sum(generator, sums, depth - 1, i));
    }
    return lightest;
}

} // namespace

size_t prove_distance(const BitMatrix& generator)
{
    const size_t k = generator.rows();
    require_range("the length n", generator.columns(), 1, max_length);
    require_range("the dimension k", k, 1, generator.columns());
    const std::vector<SystematicForm> forms = systematic_forms(generator);

    size_t lightest_listed = generator.columns();
    size_t lightest_unlisted = 1;
    size_t sums_of_depth = 1;
    size_t spent = 0;
    for (size_t depth = 1; depth <= k && lightest_unlisted < lightest_listed; ++depth) {
        sums_of_depth = sums_of_depth * (k - depth + 1) / depth;
        spent += sums_of_depth * forms.size() * generator.limbs();
        if (spent > proof_budget) {
            break;
        }
        BitMatrix sums(depth + 1, generator.columns());
        lightest_unlisted = 0;
        for (const auto& [matrix, borrowed] : forms) {
            lightest_listed = std::min(lightest_listed, lightest_sum(matrix, sums, depth, k));
            lightest_unlisted += depth + 1 - std::min(depth + 1, borrowed);
        }
    }
    return std::min(lightest_listed, lightest_unlisted);
}

} // namespace gr::mbbp
