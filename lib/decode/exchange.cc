// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/exchange.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::mbbp {
namespace {

//! X-PA: the LLR of the mean probability.
double average_probabilities(const std::vector<double>& magnitudes)
{
    constexpr double largest_exponent = 700;
    double wrong = 0;
    for (const double magnitude : magnitudes) {
        wrong += 1 / (1 + std::exp(std::min(magnitude, largest_exponent)));
    }
    return std::log((static_cast<double>(magnitudes.size()) - wrong) / wrong);
}

//! X-HR
double take_highest_reliability(const std::vector<double>& magnitudes)
{
    return *std::max_element(magnitudes.begin(), magnitudes.end());
}

//! X-IC: the product of the probabilities, as if they were independent.
double combine_information(const std::vector<double>& magnitudes)
{
    return std::accumulate(magnitudes.begin(), magnitudes.end(), 0.0);
}

} // namespace

Combiner combiner_of(Algorithm algorithm)
{
    switch (algorithm) {
    case Algorithm::x_pa:
        return average_probabilities;
    case Algorithm::x_hr:
        return take_highest_reliability;
    case Algorithm::x_ic:
        return combine_information;
    default:
        return nullptr;
    }
}

void exchange(Combiner combine, const std::vector<double>& extrinsic, std::vector<double>& joint)
{
    const size_t n = joint.size();
    std::vector<double> active;
    for (size_t bit = 0; bit < n; ++bit) {
        double vote = 0;
        for (size_t i = bit; i < extrinsic.size(); i += n) {
            vote += extrinsic[i];
        }
        active.clear();
        for (size_t i = bit; i < extrinsic.size(); i += n) {
            if (extrinsic[i] * vote > 0) {
                active.push_back(std::abs(extrinsic[i]));
            }
        }
        joint[bit] = active.empty() ? 0 : std::copysign(combine(active), vote);
    }
}

} // namespace gr::mbbp
