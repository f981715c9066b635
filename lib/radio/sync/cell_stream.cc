// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/cell_stream.h"

#include <gnuradio/mbbp/limits.h>

#include "code/refuse.h"
#include "radio/pulse.h"

#include <algorithm>
#include <array>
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
    const auto room = static_cast<size_t>(static_cast<double>(count) / d_samples_per_cell) + 2;
    std::vector<double> cells(room);
    size_t made = 0;
    const double scale = 1 / d_samples_per_cell;
    auto next = static_cast<double>(end() + 1);
    auto to = static_cast<double>(d_samples);
    double sum = d_sum;
    for (size_t i = 0; i < count; ++i) {
        const double value = std::isfinite(samples[i]) ? samples[i] : NAN;
        double from = to++;
        for (double edge = 0; (edge = next * d_samples_per_cell) <= to; next += 1) {
            cells[made++] = (sum + value * (edge - from)) * scale;
            sum = 0;
            from = edge;
        }
        sum += from < to ? value * (to - from) : 0;
    }
    d_cells.append(cells.data(), made);
    d_samples += count;
    d_sum = sum;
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

    // The sums of a run of outputs go side by side, which the compiler can vectorise.
    constexpr size_t run = 8;
    std::vector<double> output(count);
    const auto sum_up = [&](size_t from, auto sums) {
        for (size_t tap = 0; tap < filter.taps.size(); ++tap) {
            for (size_t i = 0; i < sums.size(); ++i) {
                sums[i] += filter.taps[tap] * input[from + tap + i];
            }
        }
        std::copy(sums.begin(), sums.end(), &output[from]);
        return sums.size();
    };
    for (size_t done = 0; done < output.size();) {
        done += done + run <= output.size() ? sum_up(done, std::array<double, run>{})
                                            : sum_up(done, std::array<double, 1>{});
    }
    return output;
}

} // namespace gr::mbbp
