// SPDX-License-Identifier: GPL-3.0-or-later
// Highway includes this file once for each instruction set. Each lane has a symbol of its own.
//
// With u the symbol over its gain, and w the gain's power over N0, a point p has the cost
// w |u - p|^2, which is minus the logarithm of its likelihood. Far from the points, floats would
// lose the differences between those squares. So with c the place nearest to u in the box around
// the points, we leave out w |u - c|^2, which all have in common: w |p - c|^2 - 2 w (u - c).(p -
// c).

#include "radio/modem/demapper_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "radio/modem/demapper_kernels.cc"
#include <hwy/foreach_target.h>

#include "simd/exp_log-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mbbp::HWY_NAMESPACE {
namespace {

using Factor = FactoredConstellation::Factor;
using Span = FactoredConstellation::Span;
using Values = MomentTerms::Values;
using Floats = Vec<float>;
using PointRows = std::array<Row<float>, size_t{ 1 } << Constellation::most_bits>;

//! No term exceeds this, so no sum of them overflows, and no difference is NaN.
constexpr double largest_term = 1e30;

//! Larger costs count as this one, whose likelihood is still a normal float.
constexpr float largest_cost = 80;

//! In a sum of likelihoods above this, those of the largest cost do not show.
constexpr float least_exact_sum = 1e-25F;

HWY_INLINE double within(double value, double least, double most)
{
    return std::min(std::max(value, least), most);
}

//! NaN stays NaN.
HWY_INLINE double finite(float value)
{
    return within(value, -std::numeric_limits<float>::max(), std::numeric_limits<float>::max());
}

HWY_INLINE Floats load(const Values& values, size_t first)
{
    return hn::LoadU(Tag<float>(), &values[first]);
}

HWY_INLINE void store(Floats value, Values& values, size_t first)
{
    hn::StoreU(value, Tag<float>(), &values[first]);
}

//! A chunk of symbols in the terms of the costs. An erased symbol has no weight and no pull.
struct Equalised {
    struct Axis {
        Values inside; //!< c
        Values pull;   //!< 2 w (u - c)
    };
    Axis real;
    Axis imaginary;
    Values weight; //!< w
    Values power;  //!< w |u|^2
};

//! In double precision, so that no level or gain is out of range. The compiler makes vectors of it.
template <bool Fades>
void equalise(const FactoredConstellation& constellation,
              const Received& received,
              const Level& level,
              Equalised& HWY_RESTRICT out)
{
    const auto* symbols = reinterpret_cast<const float*>(received.symbols);
    const auto* gains = reinterpret_cast<const float*>(received.gains);
    const double scale = within(level.amplitude * constellation.peak, 1e-60, 1e60);
    const double precision = within(1 / (2 * level.variance), 0, 1e100);
    const std::complex<double> lowest = constellation.lowest;
    const std::complex<double> highest = constellation.highest;
    const size_t count = received.count;

    for (size_t i = 0; i < count; ++i) {
        const double y_real = finite(symbols[2 * i]);
        const double y_imag = finite(symbols[2 * i + 1]);
        const double g_real = Fades ? scale * finite(gains[2 * i]) : scale;
        const double g_imag = Fades ? scale * finite(gains[2 * i + 1]) : 0;
        const double gain_power = g_real * g_real + g_imag * g_imag;
        const double power = y_real * y_real + y_imag * y_imag;
        const bool is_known = std::min(power * gain_power, gain_power) >= 0 && gain_power > 0;

        const double inverse = 1 / gain_power;
        const double u_real = is_known ? (y_real * g_real + y_imag * g_imag) * inverse : 0;
        const double u_imag = is_known ? (y_imag * g_real - y_real * g_imag) * inverse : 0;
        const double w = is_known ? std::min(gain_power * precision, largest_term) : 0;
        const double c_real = within(u_real, lowest.real(), highest.real());
        const double c_imag = within(u_imag, lowest.imag(), highest.imag());
        out.real.inside[i] = static_cast<float>(c_real);
        out.imaginary.inside[i] = static_cast<float>(c_imag);
        out.real.pull[i] =
            static_cast<float>(within(2 * w * (u_real - c_real), -largest_term, largest_term));
        out.imaginary.pull[i] =
            static_cast<float>(within(2 * w * (u_imag - c_imag), -largest_term, largest_term));
        out.weight[i] = static_cast<float>(w);
        out.power[i] = static_cast<float>(is_known ? std::min(power * precision, largest_term) : 0);
    }
}

Equalised
equalised(const FactoredConstellation& constellation, const Received& received, const Level& level)
{
    Equalised out{};
    (received.gains != nullptr ? equalise<true>
                               : equalise<false>)(constellation, received, level, out);
    return out;
}

//! Writes the costs of a factor's points, less the least of them.
HWY_INLINE void
find_costs(const Factor& factor, const Equalised& in, size_t first, PointRows& costs)
{
    const Floats weight = load(in.weight, first);
    const auto along = [&](const Equalised::Axis& axis, float place) HWY_ATTR {
        const Floats step = hn::Sub(splat(place), load(axis.inside, first));
        return hn::Mul(step, hn::Sub(hn::Mul(weight, step), load(axis.pull, first)));
    };

    const size_t size = factor.points.size();
    const Span span = factor.span;
    const Complex* points = factor.points.data();
    Floats least = splat(std::numeric_limits<float>::max());
    for (size_t i = 0; i < size; ++i) {
        const Floats cost =
            span == Span::real ? along(in.real, points[i].real())
            : span == Span::imaginary
                ? along(in.imaginary, points[i].imag())
                : hn::Add(along(in.real, points[i].real()), along(in.imaginary, points[i].imag()));
        costs[i].set(cost);
        least = hn::Min(least, cost);
    }
    for (size_t i = 0; i < size; ++i) {
        costs[i].set(hn::Sub(costs[i].get(), least));
    }
}

HWY_INLINE Floats likelihood(Floats cost)
{
    return exp_of_minus<float>(hn::Min(cost, splat(largest_cost)));
}

/*!
 * The LLR of the index's bit `mask`, from the sums of the likelihoods with a 0 and with a 1 there.
 * Where the smaller sum is too small for a float, it is taken again, relative to its largest term.
 */
HWY_INLINE Floats llr_of(const PointRows& costs, size_t size, size_t mask, Floats zero, Floats one)
{
    const Floats plain = log_of_ratio(one, zero);
    const auto is_tiny = hn::Lt(hn::Min(zero, one), splat(least_exact_sum));
    if (hn::AllFalse(Tag<float>(), is_tiny)) {
        return plain;
    }

    const auto favours_one = hn::Gt(one, zero);
    const auto rival = [&](size_t j) HWY_ATTR {
        const size_t without = j + (j & ~(mask - 1)); // j with a 0 put in at the mask
        return hn::IfThenElse(favours_one, costs[without].get(), costs[without + mask].get());
    };
    Floats least = rival(0);
    for (size_t j = 1; j < size / 2; ++j) {
        least = hn::Min(least, rival(j));
    }
    Floats sum = zeros<float>();
    for (size_t j = 0; j < size / 2; ++j) {
        sum = hn::Add(sum, likelihood(hn::Sub(rival(j), least)));
    }
    const Floats size_of_llr = hn::Add(least, log_of_ratio(hn::Max(zero, one), sum));
    return hn::IfThenElse(
        is_tiny, hn::IfThenElse(favours_one, size_of_llr, hn::Neg(size_of_llr)), plain);
}

using BitValues = std::array<Values, Constellation::most_bits>;

void demap_factor(const Factor& factor, const Equalised& in, size_t count, BitValues& llrs)
{
    const size_t size = factor.points.size();
    PointRows costs;
    PointRows sums;
    for (size_t first = 0; first < count; first += lane_count<float>) {
        find_costs(factor, in, first, costs);
        if (size == 2) {
            store(hn::Sub(costs[0].get(), costs[1].get()), llrs[factor.bits[0]], first);
            continue;
        }
        for (size_t i = 0; i < size; ++i) {
            sums[i].set(likelihood(costs[i].get()));
        }
        // Each bit is summed out once it is done, which halves the work for the next.
        size_t half = size / 2;
        for (const size_t bit : factor.bits) {
            Floats zero = zeros<float>();
            Floats one = zeros<float>();
            for (size_t i = 0; i < half; ++i) {
                zero = hn::Add(zero, sums[i].get());
                one = hn::Add(one, sums[half + i].get());
                sums[i].set(hn::Add(sums[i].get(), sums[half + i].get()));
            }
            store(llr_of(costs, size, half, zero, one), llrs[bit], first);
            half /= 2;
        }
    }
}

//! The number of bits is a constant in each loop, so that the compiler makes vectors of it.
template <size_t Bits = 1>
void put_in_order(const BitValues& values, size_t bits, size_t count, float* HWY_RESTRICT llrs)
{
    if (bits == Bits) {
        for (size_t i = 0; i < count; ++i) {
            for (size_t bit = 0; bit < Bits; ++bit) {
                llrs[i * Bits + bit] = values[bit][i];
            }
        }
    } else if constexpr (Bits < Constellation::most_bits) {
        put_in_order<Bits + 1>(values, bits, count, llrs);
    }
}

void expect_factor(const Factor& factor, const Equalised& in, size_t count, MomentTerms& terms)
{
    PointRows costs;
    for (size_t first = 0; first < count; first += lane_count<float>) {
        find_costs(factor, in, first, costs);
        Floats sum = zeros<float>();
        Floats real = zeros<float>();
        Floats imaginary = zeros<float>();
        Floats power = zeros<float>();
        for (size_t i = 0; i < factor.points.size(); ++i) {
            const Complex point = factor.points[i];
            const Floats share = likelihood(costs[i].get());
            sum = hn::Add(sum, share);
            real = hn::Add(real, hn::Mul(share, splat(point.real())));
            imaginary = hn::Add(imaginary, hn::Mul(share, splat(point.imag())));
            power = hn::Add(power, hn::Mul(share, splat(std::norm(point))));
        }

        const Floats weight = load(in.weight, first);
        const auto weighted = [&](const Equalised::Axis& axis) HWY_ATTR { // w u
            return hn::Add(hn::Mul(weight, load(axis.inside, first)),
                           hn::Mul(splat(0.5F), load(axis.pull, first)));
        };
        const Floats correlation =
            hn::Add(hn::Mul(weighted(in.real), real), hn::Mul(weighted(in.imaginary), imaginary));
        const auto counts = hn::Gt(load(in.power, first), zeros<float>());
        const auto add = [&](Floats term, Values& values) HWY_ATTR {
            const Floats mean = hn::IfThenElseZero(counts, hn::Div(term, sum));
            store(hn::Add(load(values, first), mean), values, first);
        };
        add(correlation, terms.correlation);
        add(hn::Mul(weight, power), terms.energy);
        store(hn::IfThenElseZero(counts, splat(1.0F)), terms.count, first);
    }
}

} // namespace

void demap_chunk(const FactoredConstellation& constellation,
                 const Received& received,
                 const Level& level,
                 float* llrs)
{
    const Equalised in = equalised(constellation, received, level);
    BitValues values;
    for (const Factor& factor : constellation.factors) {
        demap_factor(factor, in, received.count, values);
    }
    put_in_order(values, constellation.bits, received.count, llrs);
}

void expect_chunk(const FactoredConstellation& constellation,
                  const Received& received,
                  const Level& level,
                  MomentTerms& terms)
{
    const Equalised in = equalised(constellation, received, level);
    terms.power = in.power;
    terms.correlation = {};
    terms.energy = {};
    for (const Factor& factor : constellation.factors) {
        expect_factor(factor, in, received.count, terms);
    }
}

} // namespace gr::mbbp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "simd/targets.h"

namespace gr::mbbp {

DemapperKernels demapper_kernels_for(const InstructionSet& set)
{
    return { MBBP_FOR_TARGET(set.target, demap_chunk), MBBP_FOR_TARGET(set.target, expect_chunk) };
}

} // namespace gr::mbbp
#endif
