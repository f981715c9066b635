// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/constellation.h"
#include "radio/sync/front_end_kernels.h"
#include "radio/sync/trace.h"

namespace gr::mbbp {

//! The log likelihood of some symbols of a trace by their clock, but for a constant.
class ClockFitness
{
public:
    /*!
     * \param symbols Their numbers, in order.
     * \param sync The levels of the symbols from 0 on that are known.
     * \param variance Of the noise, in the trace less its offset and over its gain.
     */
    ClockFitness(const Trace& trace,
                 const std::vector<int64_t>& symbols,
                 const std::vector<double>& sync,
                 const Constellation& levels,
                 double offset,
                 double gain,
                 double variance);

    //! From now on it takes each symbol at the nearest cell, which is quicker.
    void coarsen() { d_task.takes_nearest_cell = true; }

    double of(const Clock& clock) const;

private:
    const double d_first_cell;
    const int64_t d_first_symbol;
    ClockTask d_task{};
};

} // namespace gr::mbbp
