// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/sync/frame_fit.h"

namespace gr::mbbp {

/*!
 * Finds two-level bursts that have no sync word, and follows each to its end.
 *
 * It looks for 32 symbols whose eye is open. Their own signs then stand for a sync word, from which
 * a FrameFit goes on for as long as the eye stays open.
 */
class BurstTracker
{
public:
    struct Part {
        SoftSymbols symbols;
        bool is_last; //!< of its burst
    };

    //! \param filter One of the stream's.
    BurstTracker(const CellStream& stream, const ReceiveFilter& filter);

    /*!
     * Returns the next symbols, if the stream has them. A burst has some of the symbols on each
     * side of it, and so may overlap the last one.
     */
    std::optional<Part> next(bool has_ended);

    //! No cell before this is needed again.
    int64_t needed_from() const;

private:
    std::optional<Part> search(bool has_ended);
    std::optional<Part> begin_burst(double time, const std::vector<double>& values);
    std::optional<Part> follow(FrameFit& fit, bool has_ended);

    //! Returns the number of the first symbol of the fit that the stream does not have.
    int64_t symbols_in_stream(const Clock& clock) const;

    const CellStream& d_stream;
    const ReceiveFilter& d_filter;
    int64_t d_searched = 0;      // cells
    bool d_is_promising = false; // of the last group that was searched
    std::vector<double> d_first_levels;
    std::optional<FrameFit> d_fit;
    int64_t d_given = 0; // symbols of the fit
};

} // namespace gr::mbbp
