// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/limits.h>
#include <gnuradio/mbbp/stopping_sets.h>

#include "code/bits.h"
#include "code/refuse.h"

#include <algorithm>
#include <set>

namespace gr::mbbp {
namespace {

//! Whether a cyclic shift of the first `cycle` columns only reorders the rows.
bool is_circulant(const BitMatrix& checks, size_t cycle)
{
    std::set<std::vector<uint16_t>> rows;
    std::set<std::vector<uint16_t>> shifted_rows;
    for (size_t i = 0; i < checks.rows(); ++i) {
        std::vector<uint16_t> ones = checks.support(i);
        rows.insert(ones);
        for (uint16_t& j : ones) {
            j = static_cast<uint16_t>(j < cycle ? (j + 1U) % cycle : j);
        }
        std::sort(ones.begin(), ones.end());
        shifted_rows.insert(ones);
    }
    return rows == shifted_rows;
}

/*
 * Grows sets one column at a time. A check that meets the set exactly once must get a
 * second column, so only that check's columns are tried. A column that has been tried
 * is closed to the later branches, so that each set is reached once.
 */
class Search
{
public:
    Search(const BitMatrix& checks, size_t max_size)
        : d_checks(checks),
          d_columns(checks.transposed()),
          d_max_size(max_size),
          d_open(max_size + 1, checks.columns()),
          d_branches(max_size + 1, checks.columns()),
          d_met(max_size + 1, checks.rows()),
          d_met_once(max_size + 1, checks.rows()),
          d_counts(max_size + 1)
    {
    }

    //! Counts, by size, the sets of all the `required` columns and any in [first, last).
    std::vector<uint64_t> count(const std::vector<size_t>& required, size_t first, size_t last)
    {
        std::fill(d_counts.begin(), d_counts.end(), 0);
        if (required.size() <= d_max_size) {
            pack_bits(d_checks.columns(), d_open.row(0), [&](size_t j) {
                return first <= j && j < last;
            });
            for (size_t size = 0; size < required.size(); ++size) {
                add_column(size, required[size]);
            }
            grow(required.size());
        }
        return d_counts;
    }

private:
    void add_column(size_t size, size_t column)
    {
        const uint64_t* checks = d_columns.row(column);
        for (size_t i = 0; i < d_met.limbs(); ++i) {
            const uint64_t met = d_met.row(size)[i];
            d_met.row(size + 1)[i] = met | checks[i];
            d_met_once.row(size + 1)[i] =
                (d_met_once.row(size)[i] & ~checks[i]) | (checks[i] & ~met);
        }
        for (size_t i = 0; i < d_open.limbs(); ++i) {
            d_open.row(size + 1)[i] = d_open.row(size)[i];
        }
    }

    void grow(size_t size)
    {
        if (size > 0 && weight(d_met_once.row(size), d_met_once.limbs()) == 0) {
            ++d_counts[size];
        }
        if (size == d_max_size) {
            return;
        }
        if (size + 1 == d_max_size) {
            keep_columns_in_every_lone_check(size);
        } else {
            keep_columns_in_tightest_lone_check(size);
        }
        for_each_one(d_branches.row(size), d_branches.limbs(), [&](size_t column) {
            flip_bit(d_open.row(size), column);
            add_column(size, column);
            grow(size + 1);
        });
    }

    //! The last column has to mend all the checks at once.
    void keep_columns_in_every_lone_check(size_t size)
    {
        for (size_t i = 0; i < d_open.limbs(); ++i) {
            uint64_t columns = d_open.row(size)[i];
            for (size_t limb = 0; limb < d_met_once.limbs(); ++limb) {
                uint64_t rest = d_met_once.row(size)[limb];
                for (; rest != 0 && columns != 0; rest &= rest - 1) {
                    columns &= d_checks.row(64 * limb + __builtin_ctzll(rest))[i];
                }
            }
            d_branches.row(size)[i] = columns;
        }
    }

    void keep_columns_in_tightest_lone_check(size_t size)
    {
        const uint64_t* open = d_open.row(size);
        const uint64_t* tightest = open;
        size_t fewest = max_length;
        for_each_one(d_met_once.row(size), d_met_once.limbs(), [&](size_t check) {
            size_t choices = 0;
            for (size_t i = 0; i < d_open.limbs(); ++i) {
                choices += count_ones(open[i] & d_checks.row(check)[i]);
            }
            if (choices < fewest) {
                fewest = choices;
                tightest = d_checks.row(check);
            }
        });
        for (size_t i = 0; i < d_open.limbs(); ++i) {
            d_branches.row(size)[i] = open[i] & tightest[i];
        }
    }

    const BitMatrix& d_checks;
    BitMatrix d_columns;
    size_t d_max_size;

    // Row s of each of these belongs to the set of size s on the current path.
    BitMatrix d_open;
    BitMatrix d_branches;
    BitMatrix d_met;
    BitMatrix d_met_once;

    std::vector<uint64_t> d_counts;
};

} // namespace

std::vector<uint64_t> count_stopping_sets(const BitMatrix& checks, size_t max_size)
{
    const size_t n = checks.columns();
    require_range("the number of columns", n, 2, max_length);
    require_range("the largest stopping-set size", max_size, 1, n);

    // In a circulant, t of every `cycle` sets with t shifted columns hold column 0, so
    // it is enough to count those.
    Search search(checks, max_size);
    if (is_circulant(checks, n)) {
        std::vector<uint64_t> counts = search.count({ 0 }, 1, n);
        for (size_t size = 1; size <= max_size; ++size) {
            counts[size] = counts[size] * n / size;
        }
        return counts;
    }
    if (const size_t cycle = n - 1; is_circulant(checks, cycle)) {
        std::vector<uint64_t> counts = search.count({ cycle }, 0, 0);
        const std::vector<uint64_t> without_last = search.count({ 0 }, 1, cycle);
        const std::vector<uint64_t> with_last = search.count({ 0, cycle }, 1, cycle);
        for (size_t size = 1; size <= max_size; ++size) {
            counts[size] += without_last[size] * cycle / size;
            counts[size] += size > 1 ? with_last[size] * cycle / (size - 1) : 0;
        }
        return counts;
    }
    return search.count({}, 0, n);
}

} // namespace gr::mbbp
