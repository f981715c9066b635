// SPDX-License-Identifier: GPL-3.0-or-later
// Highway includes this file once for each instruction set.

#include "radio/sync/front_end_kernels.h"

#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "radio/sync/front_end_kernels.cc"
#include <hwy/foreach_target.h>

#include "simd/exp_log-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mbbp::HWY_NAMESPACE {
namespace {

using PartTag = hn::CappedTag<float, parts_of_a_sum>;
using PartVec = hn::Vec<PartTag>;
using Parts = std::array<float, parts_of_a_sum>;

// So many sums run side by side, which hides the time that an addition takes.
constexpr size_t chains = 4;

float sum_of_parts(const Parts& parts)
{
    return ((parts[0] + parts[4]) + (parts[2] + parts[6])) +
           ((parts[1] + parts[5]) + (parts[3] + parts[7]));
}

void filter(const double* input, const std::vector<double>& taps, double* output, size_t count)
{
    const Tag<double> d;
    constexpr size_t run = chains * lane_count<double>;
    for (size_t i = 0; count < run && i < count; ++i) {
        output[i] = std::inner_product(taps.begin(), taps.end(), input + i, 0.0);
    }
    for (size_t done = 0; count >= run && done < count; done += run) {
        const size_t first = std::min(done, count - run);
        Vec<double> sums[chains] = { hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d) };
        for (size_t tap = 0; tap < taps.size(); ++tap) {
            for (size_t i = 0; i < chains; ++i) {
                sums[i] += splat(taps[tap]) * hn::LoadU(d, input + first + tap + i * hn::Lanes(d));
            }
        }
        for (size_t i = 0; i < chains; ++i) {
            hn::StoreU(sums[i], d, output + first + i * hn::Lanes(d));
        }
    }
}

void correlate(const double* values,
               size_t spacing,
               const std::vector<double>& word,
               double* output,
               size_t count)
{
    const Tag<double> d;
    for (size_t i = 0; i < count; i += hn::Lanes(d)) {
        // Each window is taken from its own first value, which keeps a large offset out of the
        // sums.
        const Vec<double> first = hn::LoadU(d, values + i);
        Vec<double> sum = hn::Zero(d);
        Vec<double> squares = hn::Zero(d);
        Vec<double> products = hn::Zero(d);
        for (size_t k = 1; k < word.size(); ++k) {
            const Vec<double> value = hn::LoadU(d, values + i + k * spacing) - first;
            sum += value;
            squares += value * value;
            products += splat(word[k]) * value;
        }
        const Vec<double> energy = squares - sum * sum / splat(static_cast<double>(word.size()));
        const auto is_flat = energy <= splat(1e-16) * first * first;
        hn::StoreU(
            hn::IfThenZeroElse(is_flat, products / hn::Sqrt(hn::Abs(energy))), d, output + i);
    }
}

//! This is log(1 + exp(-x)) within 0.01.
HWY_INLINE PartVec softplus_of_minus(PartVec x)
{
    const PartTag d;
    const PartVec base = hn::Max(hn::Set(d, 1) - x * hn::Set(d, 1 / 8.3F), hn::Zero(d));
    const PartVec square = base * base;
    return hn::Set(d, M_LN2) * square * square * square;
}

//! This is Trace::at.
HWY_INLINE PartVec value_at(const ClockTask& task, PartVec time)
{
    const PartTag d;
    const PartVec half = hn::Set(d, 0.5F);
    const PartVec last = hn::Set(d, static_cast<float>(task.trace.size() - 2));
    const PartVec place = hn::Min(hn::Max(time, hn::Set(d, 1)), last);
    const auto cell = hn::ConvertTo(hn::RebindToSigned<PartTag>(), place - half);
    const PartVec middle = hn::GatherIndex(d, &task.trace[1], cell);
    if (task.takes_nearest_cell) {
        return middle;
    }
    const PartVec x = place - hn::Set(d, 1) - hn::ConvertTo(d, cell);
    const PartVec before = hn::GatherIndex(d, task.trace.data(), cell);
    const PartVec after = hn::GatherIndex(d, &task.trace[2], cell);
    return middle + x * (half * (after - before) + x * (half * (after + before) - middle));
}

float clock_fitness(const ClockTask& task, float start, float period)
{
    const PartTag d;
    const PartVec one = hn::Set(d, 1);
    const PartVec limit = hn::Set(d, task.limit);
    const PartVec precision = hn::Set(d, task.precision);
    const PartVec slope = hn::Set(d, 4 * task.precision);
    Parts parts{};
    for (size_t part = 0; part < parts.size(); part += hn::Lanes(d)) {
        PartVec sum = hn::Zero(d);
        for (size_t k = part; k < task.symbols.size(); k += parts.size()) {
            const PartVec seen = value_at(
                task, hn::Set(d, start) + hn::Set(d, period) * hn::LoadU(d, &task.symbols[k]));
            const PartVec level = hn::LoadU(d, &task.levels[k]);
            const PartVec value = hn::Min(hn::Max(seen, hn::Neg(limit)), limit);

            // An unknown symbol has its nearest level's fitness, and more near each threshold.
            PartVec beyond = hn::Abs(value);
            PartVec others = softplus_of_minus(slope * beyond);
            if (task.has_four_levels) {
                others += softplus_of_minus(slope * (beyond + one + one));
                beyond = hn::Abs(beyond - one - one);
                others += softplus_of_minus(slope * beyond);
            }
            const auto is_unknown = level == hn::Zero(d);
            const PartVec error = hn::IfThenElse(is_unknown, beyond - one, value - level);
            const PartVec fitness = hn::Set(d, task.energy) * value * value -
                                    precision * error * error +
                                    hn::IfThenElseZero(is_unknown, others);
            sum += hn::IfThenZeroElse(hn::Or(hn::IsNaN(seen), hn::IsNaN(level)), fitness);
        }
        hn::StoreU(sum, d, &parts[part]);
    }
    return sum_of_parts(parts);
}

void weighted_products(const std::vector<float>& weights,
                       const float* own,
                       const float* const* rows,
                       double* output,
                       size_t count)
{
    const PartTag d;
    const size_t whole = weights.size() / parts_of_a_sum * parts_of_a_sum;
    for (size_t first = 0; first < count; first += chains) {
        std::array<const float*, chains> others{};
        for (size_t i = 0; i < chains; ++i) {
            others[i] = rows[std::min(first + i, count - 1)];
        }
        std::array<Parts, chains> parts{};
        for (size_t part = 0; part < parts_of_a_sum; part += hn::Lanes(d)) {
            PartVec sums[chains] = { hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d) };
            for (size_t k = part; k < whole; k += parts_of_a_sum) {
                const auto weighted = hn::LoadU(d, &weights[k]) * hn::LoadU(d, own + k);
                for (size_t i = 0; i < chains; ++i) {
                    sums[i] += weighted * hn::LoadU(d, others[i] + k);
                }
            }
            for (size_t i = 0; i < chains; ++i) {
                hn::StoreU(sums[i], d, &parts[i][part]);
            }
        }
        for (size_t i = 0; i < std::min(chains, count - first); ++i) {
            output[first + i] = sum_of_parts(parts[i]);
            for (size_t k = whole; k < weights.size(); ++k) {
                output[first + i] += weights[k] * own[k] * others[i][k];
            }
        }
    }
}

void exp_of_each(std::vector<float>& costs)
{
    const Tag<float> d;
    for (size_t i = 0; i < costs.size(); i += hn::Lanes(d)) {
        hn::StoreU(exp_of_minus<float>(hn::LoadU(d, &costs[i])), d, &costs[i]);
    }
}

void log_of_each(std::vector<float>& above, const std::vector<float>& below)
{
    const Tag<float> d;
    for (size_t i = 0; i < above.size(); i += hn::Lanes(d)) {
        hn::StoreU(log_of_ratio(hn::LoadU(d, &above[i]), hn::LoadU(d, &below[i])), d, &above[i]);
    }
}

} // namespace

FrontEndKernels make_front_end_kernels()
{
    return { filter, correlate, clock_fitness, weighted_products, exp_of_each, log_of_each };
}

} // namespace gr::mbbp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "simd/instruction_set.h"
#include "simd/targets.h"

namespace gr::mbbp {

const FrontEndKernels& front_end_kernels()
{
    static const FrontEndKernels kernels = [] {
        const int64_t target = choose_instruction_set().target;
        return MBBP_FOR_TARGET(target, make_front_end_kernels)();
    }();
    return kernels;
}

} // namespace gr::mbbp
#endif
