// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/modem/demapper.h"
#include "radio/sliding_buffer.h"

#include <optional>

namespace gr::mbbp {

/*!
 * Estimates the amplitude and the noise of a stream of symbols, whose phase is right and whose
 * points are about equally frequent.
 *
 * The estimate is that of maximum likelihood, over the symbols since the level last changed. It is
 * made again each time that their number has doubled, and later at long intervals. In between, a
 * likelihood-ratio test looks for a change in spans of 1, 2, 4, ... segments.
 */
class LevelEstimator
{
public:
    //! The symbols of a whole segment.
    static constexpr size_t segment = 256;

    //! Takes the stream's next segment, and returns the level to demap that with.
    Level add(const Demapper& demapper, const Received& received);

    //! Forgets all symbols, as it must for another demapper.
    void restart() { *this = {}; }

private:
    //! Takes a segment's moments. Returns the symbols of a span that shows a change, or 0.
    size_t changed_symbols(Moments span);

    bool contradicts_level(const Moments& span) const;
    void fit(const Demapper& demapper);

    SlidingBuffer<Complex> d_symbols;
    SlidingBuffer<Complex> d_gains; // empty if the stream has none
    int64_t d_change = 0;           // the first symbol of the present level
    int64_t d_next_fit = 0;
    size_t d_segments = 0;        // since the last fit
    std::vector<Moments> d_spans; // which make up those, the longest first
    std::optional<Level> d_level;
    bool d_is_clean = false; // whether the level has the highest SNR that is estimated
};

} // namespace gr::mbbp
