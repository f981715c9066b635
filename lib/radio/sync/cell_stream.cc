// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/cell_stream.h"

#include "radio/pulse.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::mbbp {
namespace {

constexpr int64_t cells = 8;

ReceiveFilter with_unit_gain(int64_t first, std::vector<double> taps)
{
    const double sum = std::accumulate(taps.begin(), taps.end(), 0.0);
    for (double& tap : taps) {
        tap /= sum;
    }
    return { first, std::move(taps) };
}

ReceiveFilter matched_to_root_raised_cosine(double excess, int64_t symbols_each_side)
{
    const int64_t first = -symbols_each_side * cells;
    std::vector<double> taps;
    for (int64_t cell = first; cell < cells - first; ++cell) {
        taps.push_back(pulse((static_cast<double>(cell) + 0.5) / cells - 0.5, excess));
    }
    return with_unit_gain(first, std::move(taps));
}

} // namespace

CellStream::CellStream(double samples_per_symbol)
    : d_cells_per_symbol(samples_per_symbol == 1 ? 1 : cells),
      d_samples_per_cell(samples_per_symbol / static_cast<double>(d_cells_per_symbol))
{
    if (d_cells_per_symbol == 1) {
        d_filters = { { 0, { 1 } } };
        return;
    }
    // Each filter spans a whole symbol at least, or a rectangle would come out with a flat top, and
    // no timing.
    d_filters = {
        with_unit_gain(0, { 1, 1, 1, 1, 1, 1, 1, 1 }), // rectangles, and P25's C4FM
        with_unit_gain(0, { 1, 2, 4, 8, 8, 4, 2, 1 }), // Gaussian pulses, and filtered audio
        matched_to_root_raised_cosine(0.5, 3),         // M17
        matched_to_root_raised_cosine(0.2, 5),         // DMR
    };
}

int64_t CellStream::reach() const { return -d_filters.back().first; }

void CellStream::push(const float* samples, size_t count)
{
    for (size_t i = 0; i < count; ++i) {
        const double value = std::isfinite(samples[i]) ? samples[i] : NAN;
        auto from = static_cast<double>(d_samples++);
        const double to = from + 1;
        for (double edge = 0; (edge = static_cast<double>(end() + 1) * d_samples_per_cell) <= to;) {
            d_cells.append((d_sum + value * (edge - from)) / d_samples_per_cell);
            d_sum = 0;
            from = edge;
        }
        d_sum += from < to ? value * (to - from) : 0;
    }
}

std::vector<double>
CellStream::filtered(const ReceiveFilter& filter, int64_t first, int64_t count) const
{
    std::vector<double> input(count + filter.taps.size() - 1);
    int64_t cell = first + filter.first;
    for (double& value : input) {
        value = d_cells[std::clamp(cell++, d_cells.first(), end() - 1)];
    }
    // The sum goes tap by tap, which the compiler can vectorise.
    std::vector<double> output(count);
    for (size_t tap = 0; tap < filter.taps.size(); ++tap) {
        for (size_t i = 0; i < output.size(); ++i) {
            output[i] += filter.taps[tap] * input[tap + i];
        }
    }
    return output;
}

} // namespace gr::mbbp
