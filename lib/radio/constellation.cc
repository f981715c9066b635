// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/constellation.h"

#include "code/refuse.h"

#include <cmath>

namespace gr::mbbp {
namespace {

//! A point that is less likely than the nearest by this many nats counts for nothing.
constexpr double negligible_excess = 20;

double log_of(const Constellation::Posterior& posterior, const Level& level)
{
    return std::log(posterior.sum) - posterior.nearest / (2 * level.variance);
}

} // namespace

Constellation::Constellation(std::vector<Point> points) : d_points(std::move(points))
{
    while (size_t{ 1 } << d_bits < size()) {
        ++d_bits;
    }
    if (d_bits < 1 || d_bits > most_bits || size() != size_t{ 1 } << d_bits) {
        refuse("a constellation needs 2, 4, 8, 16, 32, 64, 128 or 256 points, not ", size());
    }
    for (const Point point : d_points) {
        d_peak = std::max(d_peak, std::abs(point));
        d_mean_power += std::norm(point) / static_cast<double>(size());
    }
    if (!std::isfinite(d_mean_power)) {
        refuse("a constellation's points must be finite");
    }
    if (std::equal(d_points.begin() + 1, d_points.end(), d_points.begin())) {
        refuse("a constellation's points must not all be the same");
    }
}

Constellation Constellation::of(const Samples& points)
{
    return Constellation({ points.begin(), points.end() });
}

const Constellation& Constellation::bpsk()
{
    static const Constellation points({ -1, 1 });
    return points;
}

const Constellation& Constellation::qpsk()
{
    constexpr double a = M_SQRT1_2;
    static const Constellation points({ { -a, -a }, { -a, a }, { a, -a }, { a, a } });
    return points;
}

const Constellation& Constellation::fsk(size_t levels)
{
    static const Constellation four({ 1, 3, -1, -3 });
    return levels == 2 ? bpsk() : four;
}

Samples Constellation::map(const std::vector<uint8_t>& bits) const
{
    Samples symbols(bits.size() / d_bits);
    map(bits.data(), symbols.size(), symbols.data());
    return symbols;
}

void Constellation::map(const uint8_t* bits, size_t count, Complex* symbols) const
{
    for (size_t k = 0; k < count; ++k) {
        size_t index = 0;
        for (size_t bit = 0; bit < d_bits; ++bit) {
            index = index << 1 | (bits[k * d_bits + bit] & 1U);
        }
        symbols[k] = Complex(d_points[index]);
    }
}

Constellation::Point Constellation::nearest(Point value) const
{
    Point best = value;
    double least = INFINITY;
    for (const Point point : d_points) {
        if (const double distance = std::norm(value - point); distance <= least) {
            least = distance;
            best = point;
        }
    }
    return best;
}

Constellation::Posterior
Constellation::among(size_t mask, size_t wanted, Point value, const Level& level) const
{
    const auto distance = [&](size_t i) {
        return (i & mask) == wanted ? std::norm(value - level.amplitude * d_points[i]) : INFINITY;
    };
    Posterior result{ 0, 0, INFINITY, 0 };
    for (size_t i = 0; i < size(); ++i) {
        result.nearest = std::min(result.nearest, distance(i));
    }
    for (size_t i = 0; i < size(); ++i) {
        const double excess = (distance(i) - result.nearest) / (2 * level.variance);
        if (excess < negligible_excess) {
            const double likelihood = excess == 0 ? 1 : std::exp(-excess);
            result.sum += likelihood;
            result.mean += likelihood * d_points[i];
            result.power += likelihood * std::norm(d_points[i]);
        }
    }
    result.mean /= result.sum;
    result.power /= result.sum;
    return result;
}

Constellation::Posterior Constellation::posterior(Point value, const Level& level) const
{
    return among(0, 0, value, level);
}

double Constellation::log_likelihood(Point value, const Level& level) const
{
    return log_of(posterior(value, level), level) - M_LN2 * static_cast<double>(d_bits);
}

double Constellation::llr(Point value, const Level& level, size_t bit) const
{
    const size_t mask = size_t{ 1 } << (d_bits - 1 - bit);
    return log_of(among(mask, mask, value, level), level) -
           log_of(among(mask, 0, value, level), level);
}

} // namespace gr::mbbp
