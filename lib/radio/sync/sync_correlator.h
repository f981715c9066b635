// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/sync/cell_stream.h"

#include <array>
#include <deque>

namespace gr::mbbp {

//! A place where a sync word may start.
struct SyncCandidate {
    double time;
    size_t word;
    bool inverted;

    //! This is its size, which is from 0 to 1.
    double correlation;

    //! The evidence is the log likelihood ratio of a sync word in noise to noise alone.
    double evidence;
};

//! Returns the correlation of two runs of values, whatever their gains and offsets. NaN is an
//! erasure.
double correlation_of(std::vector<double> values, std::vector<double> pattern);

//! Returns the log likelihood ratio of a pattern in noise to noise alone, by their correlation.
double correlation_evidence(double correlation, size_t count);

//! Correlates the symbol means of a stream with sync words, whatever the gain and the offset.
class SyncCorrelator
{
public:
    /*!
     * \param words The levels of each sync word's symbols.
     * \param evidence The least evidence that a candidate must have.
     */
    SyncCorrelator(const CellStream& stream,
                   std::vector<std::vector<double>> words,
                   double evidence);

    //! Adds the peaks among the sync words that lie within the stream so far, in order.
    void scan(const CellStream& stream, std::deque<SyncCandidate>& candidates, bool has_ended);

    //! Lets a correlator that has not yet scanned begin at about this cell.
    void skip_to(int64_t cell) { d_next += cell / d_step * d_step; }

    //! No candidate that is still to come lies before this time.
    int64_t searched() const { return d_next - 2 * d_step; }

private:
    //! Returns each word's correlation with the windows that start at `count` of some values.
    std::vector<std::vector<double>> correlate(const std::vector<double>& values,
                                               size_t count) const;

    std::vector<std::vector<double>> d_words; // with a mean of 0 and an energy of 1
    size_t d_length;
    int64_t d_step;
    size_t d_steps_per_symbol;
    double d_least;

    int64_t d_next;
    std::vector<std::array<double, 3>> d_recent; // each word's last correlations
};

} // namespace gr::mbbp
