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

// Each step is a long chain of operations, so several vectors take it side by side.
constexpr size_t strands = 4;
constexpr size_t tile_symbols = strands * lane_count<float>;
using Strands = std::array<Row<float>, strands>;
using PointRows = std::array<Strands, size_t{ 1 } << Constellation::most_bits>;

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

//! Calls step(strand) for each.
template <class Step>
HWY_INLINE void for_strands(Step step)
{
#pragma GCC unroll 4
    for (size_t strand = 0; strand < strands; ++strand) {
        step(strand);
    }
}

//! A tile's part of a chunk's values.
struct TilePlace {
    HWY_INLINE Floats load(const Values& values, size_t strand) const
    {
        return hn::LoadU(Tag<float>(), &values[first + strand * lane_count<float>]);
    }

    HWY_INLINE void store(Floats value, Values& values, size_t strand) const
    {
        hn::StoreU(value, Tag<float>(), &values[first + strand * lane_count<float>]);
    }

    size_t first;
};

HWY_INLINE void add_to(Row<float>& sum, Floats term) { sum.set(hn::Add(sum.get(), term)); }

//! A chunk of symbols in the terms of the costs. An erased symbol has no weight and no pull.
struct Equalised {
    struct Axis {
        Values inside; //!< c
        Values pull;   //!< 2 w (u - c)
    };
    Axis real;
    Axis imaginary;
    Values weight; //!< w
    Values power;  //!< w |u|^2, which is 0 only if the symbol is 0 or erased
};

//! In double precision, so that no level or gain is out of range. The compiler makes vectors of it.
template <bool Fades>
void divide_by_gains(const FactoredConstellation& constellation,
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
        const double least_power = power > 0 ? 1 / largest_term : 0;
        out.power[i] =
            static_cast<float>(is_known ? within(power * precision, least_power, largest_term) : 0);
    }
}

void equalise(const FactoredConstellation& constellation,
              const Received& received,
              const Level& level,
              Equalised& out)
{
    if (received.count < demapper_chunk) {
        out = {};
    }
    (received.gains != nullptr ? divide_by_gains<true>
                               : divide_by_gains<false>)(constellation, received, level, out);
}

//! Writes the costs of a factor's points, and returns the least of them.
template <Span Along>
HWY_INLINE Strands costs_along(const Samples& points,
                               const Equalised& in,
                               TilePlace tile,
                               PointRows& HWY_RESTRICT costs)
{
    Strands least;
    least.fill(row_of<float>(splat(std::numeric_limits<float>::max())));
    for (size_t i = 0; i < points.size(); ++i) {
        const Floats real = splat(points[i].real());
        const Floats imaginary = splat(points[i].imag());
        for_strands([&](size_t s) HWY_ATTR {
            const auto part = [&](const Equalised::Axis& axis, Floats place) HWY_ATTR {
                const Floats step = hn::Sub(place, tile.load(axis.inside, s));
                return hn::Mul(
                    step, hn::Sub(hn::Mul(tile.load(in.weight, s), step), tile.load(axis.pull, s)));
            };
            const Floats cost = Along == Span::real ? part(in.real, real)
                                : Along == Span::imaginary
                                    ? part(in.imaginary, imaginary)
                                    : hn::Add(part(in.real, real), part(in.imaginary, imaginary));
            costs[i][s].set(cost);
            least[s].set(hn::Min(least[s].get(), cost));
        });
    }
    return least;
}

HWY_INLINE Strands find_costs(const Factor& factor,
                              const Equalised& in,
                              TilePlace tile,
                              PointRows& costs)
{
    switch (factor.span) {
    case Span::real:
        return costs_along<Span::real>(factor.points, in, tile, costs);
    case Span::imaginary:
        return costs_along<Span::imaginary>(factor.points, in, tile, costs);
    default:
        return costs_along<Span::plane>(factor.points, in, tile, costs);
    }
}

//! That of a cost, over that of the least.
template <int Degree = 5>
HWY_INLINE Floats likelihood(Floats cost, Floats least)
{
    return exp_of_minus<float, Degree>(hn::Min(hn::Sub(cost, least), splat(largest_cost)));
}

//! For one bit of the points' index, the sums of the likelihoods with a 0 and with a 1 there.
struct BitSums {
    size_t mask;
    Strands zero{};
    Strands one{};
};

/*!
 * Mends the LLRs for which the smaller sum is too small for a float. That sum is taken again,
 * relative to its own largest term. These LLRs are large, so a rough exponential will do.
 */
HWY_INLINE void mend_large_llrs(
    const PointRows& costs, size_t size, const Strands& least, const BitSums& sums, Strands& llrs)
{
    const auto favours_one = [&](size_t s)
                                 HWY_ATTR { return hn::Gt(sums.one[s].get(), sums.zero[s].get()); };
    std::array<Strands, std::tuple_size_v<PointRows> / 2> rivals;
    Strands best;
    best.fill(row_of<float>(splat(std::numeric_limits<float>::max())));
    for (size_t j = 0; j < size / 2; ++j) {
        const size_t without = j + (j & ~(sums.mask - 1)); // j with a 0 put in at the mask
        for_strands([&](size_t s) HWY_ATTR {
            rivals[j][s].set(hn::IfThenElse(
                favours_one(s), costs[without][s].get(), costs[without + sums.mask][s].get()));
            best[s].set(hn::Min(best[s].get(), rivals[j][s].get()));
        });
    }
    Strands total{};
    for (size_t j = 0; j < size / 2; ++j) {
        for_strands([&](size_t s) HWY_ATTR {
            add_to(total[s], likelihood<3>(rivals[j][s].get(), best[s].get()));
        });
    }
    for_strands([&](size_t s) HWY_ATTR {
        const Floats zero = sums.zero[s].get();
        const Floats one = sums.one[s].get();
        const Floats magnitude = hn::Add(hn::Sub(best[s].get(), least[s].get()),
                                         log_of_ratio(hn::Max(zero, one), total[s].get()));
        llrs[s].set(hn::IfThenElse(hn::Lt(hn::Min(zero, one), splat(least_exact_sum)),
                                   hn::IfThenElse(favours_one(s), magnitude, hn::Neg(magnitude)),
                                   llrs[s].get()));
    });
}

using BitValues = std::array<Values, Constellation::most_bits>;

void demap_tile(const Factor& factor, const Equalised& in, TilePlace tile, BitValues& values)
{
    const size_t size = factor.points.size();
    PointRows costs;
    const Strands least = find_costs(factor, in, tile, costs);
    if (size == 2) {
        for_strands([&](size_t s) HWY_ATTR {
            tile.store(hn::Sub(costs[0][s].get(), costs[1][s].get()), values[factor.bits[0]], s);
        });
        return;
    }

    PointRows shares;
    for (size_t i = 0; i < size; ++i) {
        for_strands([&](size_t s) HWY_ATTR {
            shares[i][s].set(likelihood(costs[i][s].get(), least[s].get()));
        });
    }
    // Each bit is summed out once it is done, which halves the work for the next.
    size_t half = size / 2;
    for (const size_t bit : factor.bits) {
        BitSums sums{ half };
        for (size_t i = 0; i < half; ++i) {
            for_strands([&](size_t s) HWY_ATTR {
                add_to(sums.zero[s], shares[i][s].get());
                add_to(sums.one[s], shares[half + i][s].get());
                add_to(shares[i][s], shares[half + i][s].get());
            });
        }
        Strands llrs;
        Floats smallest = splat(1.0F);
        for_strands([&](size_t s) HWY_ATTR {
            llrs[s].set(log_of_ratio(sums.one[s].get(), sums.zero[s].get()));
            smallest = hn::Min(smallest, hn::Min(sums.one[s].get(), sums.zero[s].get()));
        });
        if (!hn::AllFalse(Tag<float>(), hn::Lt(smallest, splat(least_exact_sum)))) {
            mend_large_llrs(costs, size, least, sums, llrs);
        }
        for_strands([&](size_t s) HWY_ATTR { tile.store(llrs[s].get(), values[bit], s); });
        half /= 2;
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

//! Adds a factor's part to the terms.
void expect_tile(const Factor& factor, const Equalised& in, TilePlace tile, MomentTerms& terms)
{
    PointRows costs;
    const Strands least = find_costs(factor, in, tile, costs);
    Strands sum{};
    Strands real{};
    Strands imaginary{};
    Strands power{};
    for (size_t i = 0; i < factor.points.size(); ++i) {
        const Complex point = factor.points[i];
        for_strands([&](size_t s) HWY_ATTR {
            const Floats share = likelihood(costs[i][s].get(), least[s].get());
            add_to(sum[s], share);
            add_to(real[s], hn::Mul(share, splat(point.real())));
            add_to(imaginary[s], hn::Mul(share, splat(point.imag())));
            add_to(power[s], hn::Mul(share, splat(std::norm(point))));
        });
    }

    for_strands([&](size_t s) HWY_ATTR {
        const Floats weight = tile.load(in.weight, s);
        const auto along = [&](const Equalised::Axis& axis, const Strands& mean) HWY_ATTR {
            const Floats weighted_symbol = hn::Add(hn::Mul(weight, tile.load(axis.inside, s)),
                                                   hn::Mul(splat(0.5F), tile.load(axis.pull, s)));
            return hn::Mul(weighted_symbol, mean[s].get());
        };
        const Floats count =
            hn::IfThenElseZero(hn::Gt(tile.load(in.power, s), zeros<float>()), splat(1.0F));
        const Floats scale = hn::Div(count, sum[s].get());
        const auto add = [&](Floats term, Values& values) HWY_ATTR {
            tile.store(hn::Add(tile.load(values, s), hn::Mul(scale, term)), values, s);
        };
        add(hn::Add(along(in.real, real), along(in.imaginary, imaginary)), terms.correlation);
        add(hn::Mul(weight, power[s].get()), terms.energy);
        tile.store(count, terms.count, s);
    });
}

} // namespace

void demap_chunk(const FactoredConstellation& constellation,
                 const Received& received,
                 const Level& level,
                 float* llrs)
{
    Equalised in;
    equalise(constellation, received, level, in);
    BitValues values;
    for (const Factor& factor : constellation.factors) {
        for (size_t first = 0; first < received.count; first += tile_symbols) {
            demap_tile(factor, in, { first }, values);
        }
    }
    put_in_order(values, constellation.bits, received.count, llrs);
}

void expect_chunk(const FactoredConstellation& constellation,
                  const Received& received,
                  const Level& level,
                  MomentTerms& terms)
{
    Equalised in;
    equalise(constellation, received, level, in);
    terms.power = in.power;
    terms.correlation = {};
    terms.energy = {};
    for (const Factor& factor : constellation.factors) {
        for (size_t first = 0; first < received.count; first += tile_symbols) {
            expect_tile(factor, in, { first }, terms);
        }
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
