// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/api.h>

#include "radio/level.h"
#include "radio/signal.h"

namespace gr::mbbp {

/*!
 * The points that a symbol can take, and what a noisy symbol says of them. A point's index is its
 * bits, with the one that is sent first highest. A positive LLR means 1.
 */
class MBBP_API Constellation
{
public:
    using Point = std::complex<double>;

    static constexpr size_t most_bits = 8;

    /*!
     * \param points From 2 to 256 that are finite and not all the same. Their number is a power
     * of 2.
     * \throws std::invalid_argument
     */
    explicit Constellation(std::vector<Point> points);

    //! The same, from points in single precision.
    static Constellation of(const Samples& points);

    static const Constellation& bpsk();

    //! The first bit is on the real axis, and the second on the imaginary.
    static const Constellation& qpsk();

    //! The two or four levels of FSK behind a discriminator are real, and 2 apart.
    static const Constellation& fsk(size_t levels);

    const std::vector<Point>& points() const { return d_points; }
    size_t size() const { return d_points.size(); }
    size_t bits() const { return d_bits; }
    double peak() const { return d_peak; }
    double mean_power() const { return d_mean_power; }

    //! The point whose bits are all 1.
    Point last() const { return d_points.back(); }

    //! \param bits They fill whole symbols.
    Samples map(const std::vector<uint8_t>& bits) const;

    //! Writes `count` symbols. Only the lowest bit of each byte counts.
    void map(const uint8_t* bits, size_t count, Complex* symbols) const;

    //! NaN stays NaN.
    Point nearest(Point value) const;

    //! Does the same far sooner, for the levels of fsk().
    double nearest_level(double value) const
    {
        return std::copysign(std::abs(value) < 2 ? 1 : d_peak, value) + 0 * value;
    }

    //! What a value says of the point that was sent, if all are alike beforehand.
    struct Posterior {
        Point mean;
        double power;
        double nearest; //!< the squared distance to the nearest point
        double sum;     //!< of the points' likelihoods, over that one's
    };
    Posterior posterior(Point value, const Level& level) const;

    //! The log of a value's density, less that of the peak of the noise's density.
    double log_likelihood(Point value, const Level& level) const;

    double llr(Point value, const Level& level, size_t bit) const;

private:
    //! The posterior among the points whose index has the bits of `mask` as `wanted` has them.
    Posterior among(size_t mask, size_t wanted, Point value, const Level& level) const;

    std::vector<Point> d_points;
    size_t d_bits = 0;
    double d_peak = 0;
    double d_mean_power = 0;
};

} // namespace gr::mbbp
