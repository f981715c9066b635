// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/cell_stream.h"

#include <gnuradio/mbbp/limits.h>

#include "code/refuse.h"
#include "radio/pulse.h"
#include "radio/sync/front_end_kernels.h"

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
    if (!(samples_per_symbol >= 1 && samples_per_symbol <= max_audio_samples_per_symbol)) {
        refuse("samples_per_symbol, the sample rate over the symbol rate, must be from 1 to ",
               max_audio_samples_per_symbol,
               ", not ",
               samples_per_symbol);
    }
    front_end_kernels(); // It refuses a bad MBBP_SIMD here, and not in a block's thread.
    if (d_cells_per_symbol == 1) {
        d_filters = { { 0, { 1 } } };
        return;
    }
    d_half_symbol = with_unit_gain(2, { 1, 1, 1, 1 });

    // Each filter spans a whole symbol at least, or a rectangle would come out with a flat top, and
    // no timing.
    d_filters = {
        with_unit_gain(0, { 1, 1, 1, 1, 1, 1, 1, 1 }), // rectangles, and P25's C4FM
        with_unit_gain(0, { 1, 2, 4, 8, 8, 4, 2, 1 }), // Gaussian pulses, and filtered audio
        matched_to_root_raised_cosine(0.5, 3),         // M17
        matched_to_root_raised_cosine(0.2, 5),         // DMR
    };
}

CellStream::State CellStream::state() const
{
    return {
        d_cells.first(), { d_cells.from(d_cells.first()), d_cells.from(end()) }, d_samples, d_sum
    };
}

void CellStream::restore(const State& state)
{
    d_cells = SlidingBuffer<double>(state.first);
    d_cells.append(state.cells.data(), state.cells.size());
    d_samples = state.samples;
    d_sum = state.sum;
}

int64_t CellStream::reach() const { return -d_filters.back().first; }

void CellStream::push(const float* samples, size_t count)
{
    if (d_samples_per_cell == 1) {
        std::transform(samples, samples + count, d_cells.extend(count), [](float value) {
            return std::isfinite(value) ? value : NAN;
        });
        d_samples += count;
        return;
    }
    const auto room = static_cast<size_t>(static_cast<double>(count) / d_samples_per_cell) + 2;
    std::vector<double> cells(room);
    size_t made = 0;
    const double scale = 1 / d_samples_per_cell;
    const auto first = static_cast<double>(d_samples);
    double sum = d_sum;
    int64_t used = 0;
    // A cell takes the samples that end in it, and its part of the next. The next cell owes that.
    for (int64_t cell = end() + 1;; ++cell) {
        const double edge = static_cast<double>(cell) * d_samples_per_cell - first;
        for (const int64_t whole =
                 std::min(static_cast<int64_t>(edge), static_cast<int64_t>(count));
             used < whole;
             ++used) {
            sum += samples[used];
        }
        if (edge > static_cast<double>(count)) {
            break;
        }
        const double share = edge - static_cast<double>(used);
        const double part = share > 0 ? share * samples[used] : 0;
        const double mean = (sum + part) * scale;
        cells[made++] = std::isfinite(mean) ? mean : NAN;
        sum = -part;
    }
    d_samples += count;
    d_sum = sum;
    d_cells.append(cells.data(), made);
}

std::vector<double>
CellStream::filtered(const ReceiveFilter& filter, int64_t first, int64_t count) const
{
    const int64_t begin = first + filter.first;
    const auto size = static_cast<int64_t>(count + filter.taps.size() - 1);
    std::vector<double> padded;
    for (int64_t i = 0; (begin < d_cells.first() || begin + size > end()) && i < size; ++i) {
        padded.push_back(d_cells[std::clamp(begin + i, d_cells.first(), end() - 1)]);
    }
    const double* input = padded.empty() ? d_cells.from(begin) : padded.data();

    std::vector<double> output(count);
    front_end_kernels().filter(input, filter.taps, output.data(), output.size());
    return output;
}

} // namespace gr::mbbp
