// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/pulse.h"

#include "radio/signal.h"

#include <cmath>

namespace gr::mbbp {

double pulse(double time, double excess)
{
    constexpr double pi = two_pi / 2;
    const auto denominator = [&](double t) { return pi * t * (1 - std::pow(4 * excess * t, 2)); };

    // The formula is 0 / 0 at three times, where the pulse is smooth.
    const double t = std::abs(denominator(time)) < 1e-8 ? time + 1e-8 : time;
    return (std::sin(pi * t * (1 - excess)) + 4 * excess * t * std::cos(pi * t * (1 + excess))) /
           denominator(t);
}

} // namespace gr::mbbp
