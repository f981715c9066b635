// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/white_noise.h"

#include <cmath>

namespace gr::mbbp {
namespace {

// To tune these limits: take the widest that keep the false frames near false_rate, in
//     .venv/bin/python benchmarks/frame_sync.py squelch

// The detail must have this share of the power that white noise would.
constexpr double least_detail = 0.4;

// These are in standard errors. The first two bound the detail's excess kurtosis, which is 0 for a
// Gaussian. That of the cells themselves, which clicks raise, may be the third above it.
constexpr double least_kurtosis = -2;
constexpr double most_kurtosis = 3.5;
constexpr double most_from_clicks = 1.8;

// The means over half a symbol have an excess kurtosis of about -0.3 in a weak signal. They must
// not have less than this.
constexpr double least_kurtosis_of_means = -0.6;

// Of Gaussian values, 1.2 % lie beyond the first of these deviations. The second share must.
constexpr double far_out = 2.5;
constexpr double least_far_out = 0.005;

struct Moments {
    double variance = 0;
    double kurtosis = 0;
    double share_far_out = 0;
};

Moments moments_of(std::vector<double> values)
{
    values.erase(std::remove_if(
                     values.begin(), values.end(), [](double value) { return std::isnan(value); }),
                 values.end());
    const auto mean_of = [&](auto term) {
        double sum = 0;
        for (const double value : values) {
            sum += term(value);
        }
        return sum / static_cast<double>(values.size());
    };
    const double mean = mean_of([](double value) { return value; });
    const double variance = mean_of([&](double value) { return std::pow(value - mean, 2); });
    const auto square = [&](double value) { return std::pow(value - mean, 2) / variance; };
    return { variance,
             mean_of([&](double value) { return std::pow(square(value), 2); }) - 3,
             mean_of([&](double value) { return square(value) > far_out * far_out ? 1 : 0; }) };
}

} // namespace

bool has_white_noise(const CellStream& stream, Span cells, double variance)
{
    // This filter passes twice the symbol rate, where no signal is. White noise has 8 times the
    // variance in a cell that it has in a symbol, and so 96 times behind the filter.
    const ReceiveFilter high_pass{ 0, { 1, 1, -2, -2, 1, 1 } };
    const int64_t count = cells.end - cells.begin;
    const Moments detail = moments_of(stream.filtered(high_pass, cells.begin, count));
    const Moments whole = moments_of(stream.filtered({ 0, { 1 } }, cells.begin, count));
    const Moments means = moments_of(stream.filtered(stream.half_symbol(), cells.begin, count));
    const double standard_error = std::sqrt(24 * 2 / static_cast<double>(count));
    const double kurtosis = detail.kurtosis / standard_error;
    return detail.variance > least_detail * 96 * variance && kurtosis > least_kurtosis &&
           kurtosis < most_kurtosis &&
           whole.kurtosis / standard_error < kurtosis + most_from_clicks &&
           means.kurtosis > least_kurtosis_of_means && whole.share_far_out > least_far_out;
}

} // namespace gr::mbbp
