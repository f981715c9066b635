// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/constellation.h"
#include "radio/sync/soft_symbol.h"
#include "radio/sync/sync_correlator.h"
#include "radio/sync/trace.h"

#include <cmath>
#include <optional>

namespace gr::mbbp {

class ClockFitness;

/*!
 * The clock, the levels and the noise in a window of symbols about a candidate, by maximum
 * likelihood. The clock is searched for, and the rest follows by expectation-maximisation.
 */
class FrameFit
{
public:
    //! The cells that a fit of these symbols can read.
    static Span cells_for(const CellStream& stream, double time, Span symbols);

    /*!
     * Starts with the window on the sync word, which has these levels.
     * \param reach The symbols that any window lies within.
     * \param period The cells of a symbol, if an earlier frame has shown them.
     */
    FrameFit(const CellStream& stream,
             const Constellation& levels,
             const std::vector<double>& sync,
             const SyncCandidate& candidate,
             Span reach,
             std::optional<double> period = {});

    //! Sets the symbols that any later window lies within, and returns the cells that those need.
    Span set_reach(Span reach);

    //! Moves to a window that has some of the present one's symbols, and fits it.
    void refit(Span window, const ReceiveFilter& filter);

    Span window() const { return d_window; }
    const ReceiveFilter& filter() const { return *d_filter; }

    //! The share of the sync word's symbols that are wrong beyond what the noise explains.
    double click_share() const;

    //! Returns the log likelihood ratio of the sync word to other symbols in its place.
    double sync_evidence() const;

    //! Returns the log likelihood ratio of these symbols to Gaussian noise of their own mean and
    //! variance.
    double eye_evidence(Span symbols) const;

    //! Returns the log likelihood ratio of power that peaks at the clock's times to steady power.
    //! On a weak signal it tells more than the eye does.
    double clock_evidence() const;

    //! Returns whether the window's noise is seen to be white and Gaussian.
    bool has_white_noise() const;

    //! Returns the log likelihood ratio of these symbols having the outer two levels to all four.
    double two_level_evidence(Span symbols) const;

    //! Returns the LLR of one bit of a symbol in the window.
    double llr(int64_t symbol, size_t bit) const;

    //! Returns the time at which a symbol starts.
    double time_of(int64_t symbol) const { return d_clock.time_of(symbol); }

    const Clock& clock() const { return d_clock; }

    //! Returns the receive filter's output for some symbols within reach, by this clock, or late by
    //! a part of a symbol.
    std::vector<double> values(Span symbols, double lateness = 0) const;

    //! Returns the mean squared distance of such values from the nearest levels, where those are 2
    //! apart.
    double misfit(const double* values, size_t count) const;

    //! Returns the same symbols as the equaliser takes them.
    SoftSymbols soft_symbols(Span symbols) const;

    //! Returns the noise's variance, on a scale where levels are 2 apart.
    double variance() const { return d_variance; }

private:
    //! Filters the cells of some symbols and of those beside them, as far as they can be read.
    Trace trace(const ReceiveFilter& filter, Span symbols) const;

    void sample();
    Beliefs beliefs(const std::vector<double>& seen) const;
    void fit_levels();

    //! Returns the window's symbols that say something of the clock: all but the inner ones of a
    //! long run.
    std::vector<int64_t> timed_symbols() const;

    //! Returns the probability, given its value, that a symbol of the sync word is as it should be.
    double chance_of_sync(int64_t symbol) const;

    /*!
     * Tries the clocks that move the symbol at `pivot` by up to a step, and the farthest
     * one by up to `drifts` more. It returns the best one's fitness.
     * \param present That of the present clock, if it is known.
     */
    double search_clock(const ClockFitness& fitness,
                        double pivot,
                        double step,
                        int drifts,
                        std::optional<double> present = {});

    //! Scales a value to the levels' units, and clips a click.
    double normalised(double value) const;
    std::vector<double> normalised(std::vector<double> values) const;
    double largest_value() const;

    Level level() const { return { 1, d_variance }; }

    double symbol_at(int64_t symbol) const { return normalised(d_values[symbol - d_window.begin]); }

    bool is_sync(int64_t symbol) const
    {
        return symbol >= 0 && symbol < static_cast<int64_t>(d_sync->size());
    }

    const CellStream* d_stream;
    const Constellation* d_levels;
    const std::vector<double>* d_sync;
    const ReceiveFilter* d_filter;
    Span d_readable; // cells

    Span d_window;
    Trace d_trace;
    std::vector<double> d_values; // of the window's symbols; NaN where erased

    Clock d_clock;
    double d_sync_time; // of the sync word's middle
    double d_usual_period;
    double d_known_before; // symbols
    double d_gain;         // negative if the signal is upside down
    double d_offset = 0;
    double d_variance = INFINITY;
};

} // namespace gr::mbbp
