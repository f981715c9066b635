// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/limits.h>
#include <gnuradio/mbbp/stopping_sets.h>

#include "code/bits.h"
#include "code/fixed_limbs.h"
#include "code/refuse.h"

#include <algorithm>
#include <cmath>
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
template <class Limbs>
class Search
{
public:
    //! `limbs` hold a set of rows, or one of columns.
    Search(const BitMatrix& checks, size_t max_size, Limbs limbs)
        : d_length(checks.columns()),
          d_max_size(max_size),
          d_limbs(limbs),
          d_checks(checks.rows() * limbs),
          d_columns(checks.columns() * limbs),
          d_levels((max_size + 1) * 4 * limbs),
          d_counts(max_size + 1)
    {
        for (size_t i = 0; i < checks.rows(); ++i) {
            for (const size_t j : checks.support(i)) {
                flip_bit(&d_checks[i * limbs], j);
                flip_bit(&d_columns[j * limbs], i);
            }
        }
    }

    //! Counts, by size, the sets of all the `required` columns and any in [first, last).
    std::vector<uint64_t> count(const std::vector<size_t>& required,
                                size_t first,
                                size_t last,
                                const SearchProgress& progress)
    {
        std::fill(d_counts.begin(), d_counts.end(), 0);
        d_progress = progress;
        d_done = 0;
        if (required.size() <= d_max_size) {
            pack_bits(d_length, open(0), [&](size_t j) { return first <= j && j < last; });
            for (size_t size = 0; size < required.size(); ++size) {
                add_column(size, required[size]);
            }
            grow(required.size(), 1);
        }
        return d_counts;
    }

private:
    // Each set on the current path has these four, by its size.
    uint64_t* open(size_t size) { return &d_levels[4 * size * d_limbs]; }
    uint64_t* branches(size_t size) { return open(size) + d_limbs; }
    uint64_t* met(size_t size) { return open(size) + 2 * d_limbs; }
    uint64_t* met_once(size_t size) { return open(size) + 3 * d_limbs; }

    void add_column(size_t size, size_t column)
    {
        for (size_t i = 0; i < d_limbs; ++i) {
            const uint64_t checks = d_columns[column * d_limbs + i];
            const uint64_t before = met(size)[i];
            met(size + 1)[i] = before | checks;
            met_once(size + 1)[i] = (met_once(size)[i] & ~checks) | (checks & ~before);
            open(size + 1)[i] = open(size)[i];
        }
    }

    //! `share` is this branch's part of the whole search, if all branches were alike.
    void grow(size_t size, double share)
    {
        const double done_after = d_done + share;
        count_if_stopping(size);
        if (size + 1 == d_max_size) {
            count_last_columns(size);
        } else if (size < d_max_size) {
            const size_t choices = keep_columns_in_tightest_lone_check(size);
            const double each = share / static_cast<double>(std::max<size_t>(choices, 1));
            for_each_one(branches(size), d_limbs, [&](size_t column) {
                flip_bit(open(size), column);
                add_column(size, column);
                grow(size + 1, each);
            });
        }
        d_done = done_after;
        if (++d_steps % (1 << 16) == 0 && d_progress) {
            d_progress(std::min(d_done, 1.0));
        }
    }

    void count_if_stopping(size_t size)
    {
        uint64_t lone = 0;
        for (size_t i = 0; i < d_limbs; ++i) {
            lone |= met_once(size)[i];
        }
        d_counts[size] += size > 0 && lone == 0 ? 1 : 0;
    }

    //! The last column has to be in every lone check at once.
    void count_last_columns(size_t size)
    {
        for (size_t i = 0; i < d_limbs; ++i) {
            uint64_t columns = open(size)[i];
            for (size_t limb = 0; limb < d_limbs; ++limb) {
                for (uint64_t rest = met_once(size)[limb]; rest != 0 && columns != 0;
                     rest &= rest - 1) {
                    columns &= d_checks[(64 * limb + __builtin_ctzll(rest)) * d_limbs + i];
                }
            }
            for_each_one(&columns, 1, [&](size_t j) {
                add_column(size, 64 * i + j);
                count_if_stopping(size + 1);
            });
        }
    }

    size_t keep_columns_in_tightest_lone_check(size_t size)
    {
        const uint64_t* tightest = open(size);
        size_t fewest = weight(tightest, d_limbs);
        for_each_one(met_once(size), d_limbs, [&](size_t row) {
            const uint64_t* check = &d_checks[row * d_limbs];
            size_t choices = 0;
            for (size_t i = 0; i < d_limbs; ++i) {
                choices += count_ones(open(size)[i] & check[i]);
            }
            if (choices < fewest) {
                fewest = choices;
                tightest = check;
            }
        });
        for (size_t i = 0; i < d_limbs; ++i) {
            branches(size)[i] = open(size)[i] & tightest[i];
        }
        return fewest;
    }

    size_t d_length;
    size_t d_max_size;
    Limbs d_limbs;
    std::vector<uint64_t> d_checks;
    std::vector<uint64_t> d_columns;
    std::vector<uint64_t> d_levels;
    std::vector<uint64_t> d_counts;

    SearchProgress d_progress;
    double d_done = 0;
    uint64_t d_steps = 0;
};

template <class Scale>
SearchProgress rescaled(const SearchProgress& progress, Scale scale)
{
    if (!progress) {
        return {};
    }
    return [&progress, scale](double done) { progress(scale(done)); };
}

template <class Limbs>
std::vector<uint64_t>
count_sets(const BitMatrix& checks, size_t max_size, const SearchProgress& progress, Limbs limbs)
{
    // In a circulant, t of every `cycle` sets with t shifted columns hold column 0, so
    // it is enough to count those.
    const size_t n = checks.columns();
    Search search(checks, max_size, limbs);
    if (is_circulant(checks, n)) {
        std::vector<uint64_t> counts = search.count({ 0 }, 1, n, progress);
        for (size_t size = 1; size <= max_size; ++size) {
            counts[size] = counts[size] * n / size;
        }
        return counts;
    }
    if (const size_t cycle = n - 1; is_circulant(checks, cycle)) {
        // The sets that hold the last column have one fewer to choose, so they are quicker.
        std::vector<uint64_t> counts = search.count({ cycle }, 0, 0, {});
        const std::vector<uint64_t> without_last = search.count(
            { 0 }, 1, cycle, rescaled(progress, [](double done) { return 0.8 * done; }));
        const std::vector<uint64_t> with_last =
            search.count({ 0, cycle }, 1, cycle, rescaled(progress, [](double done) {
                             return 0.8 + 0.2 * done;
                         }));
        for (size_t size = 1; size <= max_size; ++size) {
            counts[size] += without_last[size] * cycle / size;
            counts[size] += size > 1 ? with_last[size] * cycle / (size - 1) : 0;
        }
        return counts;
    }
    // Most sets start in the first few columns.
    return search.count({}, 0, n, rescaled(progress, [max_size](double done) {
                            return 1 - std::pow(1 - done, static_cast<double>(max_size));
                        }));
}

} // namespace

std::vector<uint64_t>
count_stopping_sets(const BitMatrix& checks, size_t max_size, const SearchProgress& progress)
{
    require_range("the number of columns", checks.columns(), 2, max_length);
    require_range("the number of rows", checks.rows(), 0, max_rows);
    require_range("the largest stopping-set size", max_size, 1, checks.columns());
    return with_fixed_limbs((std::max(checks.rows(), checks.columns()) + 63) / 64, [&](auto limbs) {
        return count_sets(checks, max_size, progress, limbs);
    });
}

} // namespace gr::mbbp
