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

    //! The evidence is the log likelihood ratio of a sync word in noise to noise alone.
    double evidence;
};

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
    void scan(std::deque<SyncCandidate>& candidates, bool has_ended);

    //! No candidate that is still to come lies before this time.
    int64_t searched() const { return d_next - 2 * d_step; }

private:
    //! Correlates one window with each sync word.
    //! \param means The means of the symbols that start at each cell from d_next on.
    void correlate(const double* means);

    double evidence_of(double correlation) const;

    const CellStream& d_stream;
    std::vector<std::vector<double>> d_words; // with a mean of 0 and an energy of 1
    const size_t d_length;
    const int64_t d_step;
    const double d_least;

    int64_t d_next;
    std::vector<double> d_values;
    std::vector<std::array<double, 3>> d_recent; // each word's last correlations
};

} // namespace gr::mbbp
