// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/signal.h"
#include "radio/sliding_buffer.h"
#include "sim/gaussian.h"

namespace gr::mbbp {

/*!
 * Complex Gaussian noise with Clarke's spectrum, whose autocorrelation is J0(2 pi doppler lag) to
 * within 0.04. Each part has the variance 1. It is filtered noise, so unlike a sum of sinusoids it
 * is Gaussian in its deepest fades too.
 */
class DopplerProcess
{
public:
    //! \param doppler In cycles a sample, up to 0.5.
    DopplerProcess(double doppler, uint64_t seed);

    void fill(Complex* values, size_t count);

private:
    //! The process at one of the times between which it is interpolated.
    Complex knot(int64_t number);

    double d_step; // in knots
    GaussianSource d_source;
    SlidingBuffer<Complex> d_white;
    int64_t d_knot = 0;
    double d_past_knot = 0;
    Complex d_before;
    Complex d_after;
};

} // namespace gr::mbbp
