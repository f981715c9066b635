// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/modem/demapper.h"

namespace gr::mbbp {
namespace {

using Factor = FactoredConstellation::Factor;
using Span = FactoredConstellation::Span;

//! The part of a point that lies in a span.
Complex part_in(Span span, Complex point)
{
    return { span == Span::imaginary ? 0 : point.real(), span == Span::real ? 0 : point.imag() };
}

//! The factor of the bits that move some point within the span.
Factor factor_in(Span span, const Samples& points, size_t bits)
{
    Factor factor{ span, {}, {} };
    size_t moving = 0;
    for (size_t bit = 0; bit < bits; ++bit) {
        const size_t mask = size_t{ 1 } << (bits - 1 - bit);
        bool moves = span == Span::plane;
        for (size_t i = 0; i < points.size(); ++i) {
            moves = moves || part_in(span, points[i]) != part_in(span, points[i ^ mask]);
        }
        if (moves) {
            moving |= mask;
            factor.bits.push_back(bit);
        }
    }
    for (size_t i = 0; i < points.size(); ++i) {
        if ((i & ~moving) == 0) {
            factor.points.push_back(part_in(span, points[i]));
        }
    }
    return factor;
}

//! Whether each bit is in just one of them.
bool share_out(const Factor& a, const Factor& b, size_t bits)
{
    return a.bits.size() + b.bits.size() == bits &&
           std::find_first_of(a.bits.begin(), a.bits.end(), b.bits.begin(), b.bits.end()) ==
               a.bits.end();
}

} // namespace

FactoredConstellation::FactoredConstellation(const Constellation& constellation)
    : bits(constellation.bits()), peak(constellation.peak()), lowest(1, 1), highest(-1, -1)
{
    Samples points;
    for (const Constellation::Point given : constellation.points()) {
        const Complex point = points.emplace_back(given / peak);
        lowest = { std::min(lowest.real(), point.real()), std::min(lowest.imag(), point.imag()) };
        highest = { std::max(highest.real(), point.real()),
                    std::max(highest.imag(), point.imag()) };
    }
    factors = { factor_in(Span::real, points, bits), factor_in(Span::imaginary, points, bits) };
    if (!share_out(factors[0], factors[1], bits)) {
        factors = { factor_in(Span::plane, points, bits) };
    } else if (factors[1].points == Samples{ 0 }) {
        factors.pop_back();
    }
}

Moments& Moments::operator+=(const Moments& other)
{
    count += other.count;
    power += other.power;
    correlation += other.correlation;
    energy += other.energy;
    return *this;
}

Demapper::Demapper(Constellation constellation)
    : d_constellation(std::move(constellation)),
      d_factored(d_constellation),
      d_kernels(demapper_kernels_for(choose_instruction_set()))
{
}

void Demapper::demap(const Received& received, const Level& level, float* llrs) const
{
    for (size_t first = 0; first < received.count; first += demapper_chunk) {
        const Received chunk =
            received.part(first, std::min(demapper_chunk, received.count - first));
        d_kernels.demap(d_factored, chunk, level, llrs + first * d_factored.bits);
    }
}

Moments Demapper::moments(const Received& received, const Level& level) const
{
    Moments total;
    MomentTerms terms;
    for (size_t first = 0; first < received.count; first += demapper_chunk) {
        const Received chunk =
            received.part(first, std::min(demapper_chunk, received.count - first));
        d_kernels.expect(d_factored, chunk, level, terms);
        const auto sum = [&](const MomentTerms::Values& values) {
            return sum_of(chunk.count, [&](size_t i) { return values[i]; });
        };
        total += { sum(terms.count), sum(terms.power), sum(terms.correlation), sum(terms.energy) };
    }
    return total;
}

} // namespace gr::mbbp
