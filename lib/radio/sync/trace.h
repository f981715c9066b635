// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/sync/cell_stream.h"

namespace gr::mbbp {

//! A span is a range of cells, or of symbols counted from the sync word's first.
struct Span {
    int64_t begin;
    int64_t end;
};

//! A symbol clock. Its times count cells.
struct Clock {
    //! Returns the time at which a symbol starts.
    double time_of(int64_t symbol) const { return start + period * static_cast<double>(symbol); }

    double start;
    double period;
};

//! A receive filter's output over a span of at least three cells, at any time between them.
class Trace
{
public:
    Trace() = default;

    Trace(const CellStream& stream, const ReceiveFilter& filter, Span cells)
        : d_first(static_cast<double>(cells.begin)),
          d_values(stream.filtered(filter, cells.begin, cells.end - cells.begin))
    {
    }

    double first() const { return d_first; }
    const std::vector<double>& values() const { return d_values; }

    //! Interpolates by a parabola. Beyond the ends it gives the nearest value that it can.
    double at(double time) const
    {
        const double place =
            std::clamp(time - d_first, 1.0, static_cast<double>(d_values.size() - 2));
        // NOLINTNEXTLINE(bugprone-incorrect-roundings): the place is positive
        const auto i = static_cast<int64_t>(place + 0.5);
        const double x = place - static_cast<double>(i);
        const double slope = (d_values[i + 1] - d_values[i - 1]) / 2;
        const double bend = (d_values[i + 1] + d_values[i - 1]) / 2 - d_values[i];
        return d_values[i] + x * (slope + x * bend);
    }

    //! Returns the value at the start of each of some symbols.
    std::vector<double> at(const Clock& clock, Span symbols) const
    {
        std::vector<double> values(symbols.end - symbols.begin);
        for (int64_t k = symbols.begin; k < symbols.end; ++k) {
            values[k - symbols.begin] = at(clock.time_of(k));
        }
        return values;
    }

private:
    double d_first = 0;
    std::vector<double> d_values;
};

} // namespace gr::mbbp
