// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/api.h>

#include "radio/sliding_buffer.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::mbbp {

//! A receive filter on cells. Its gain at DC is 1.
struct ReceiveFilter {
    int64_t first; //!< the cell of the first tap, from the symbol's first
    std::vector<double> taps;
};

/*!
 * The part of a stream that is still needed, as the means of equal cells: eight to a symbol,
 * whatever the sample rate, or one if the samples are the symbols. Times count cells.
 * A cell with a NaN or an infinity in it is NaN.
 */
class MBBP_API CellStream
{
public:
    //! A receiver that takes in at most so many samples at once keeps its memory bounded.
    static constexpr size_t samples_at_once = 4096;

    struct State {
        int64_t first;
        std::vector<double> cells; //!< from the first on
        uint64_t samples;
        double sum;
    };

    //! \throws std::invalid_argument
    explicit CellStream(double samples_per_symbol);

    State state() const;
    void restore(const State& state);

    int64_t cells_per_symbol() const { return d_cells_per_symbol; }
    double samples_per_cell() const { return d_samples_per_cell; }

    //! Returns the filters for the usual pulses. The first is the mean over one symbol.
    const std::vector<ReceiveFilter>& filters() const { return d_filters; }

    //! Returns the mean over the middle half of a symbol.
    const ReceiveFilter& half_symbol() const { return d_half_symbol; }

    //! Returns how many cells a filter can reach beyond its symbol.
    int64_t reach() const;

    void push(const float* samples, size_t count);

    int64_t end() const { return d_cells.end(); }

    //! The last cell always stays, since filtered() repeats it.
    void forget_before(int64_t cell) { d_cells.forget_before(std::min(cell, end() - 1)); }

    //! Returns the filter's output for the symbols that start at `count` cells from `first` on. The
    //! stream's first and last cells are taken to go on for ever.
    std::vector<double> filtered(const ReceiveFilter& filter, int64_t first, int64_t count) const;

private:
    int64_t d_cells_per_symbol;
    double d_samples_per_cell;
    std::vector<ReceiveFilter> d_filters;
    ReceiveFilter d_half_symbol{ 0, { 1 } };

    SlidingBuffer<double> d_cells;
    uint64_t d_samples = 0;
    double d_sum = 0; // of the cell that is not yet full
};

} // namespace gr::mbbp
