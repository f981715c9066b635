// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/link/baseband.h"
#include "radio/link/detector_kernels.h"

namespace gr::mbbp {

//! A detection is a peak of the correlation with the sync word, where a burst may start.
struct Detection {
    double time;      //!< of its first symbol's peak, in samples of the stream
    double frequency; //!< in symbol rates
    float match;      //!< the squared correlation coefficient with the sync word
};

/*!
 * Correlates a stream with the sync word, at every half symbol and over a grid of frequencies.
 *
 * Each correlation is normalised by its own symbols, less their mean. So neither the gain nor a DC
 * offset matters, nor a far stronger burst nearby.
 */
class BurstDetector
{
public:
    BurstDetector(const MatchedFilter& filter, double max_offset);

    //! The next step reads the samples from begin() to end().
    int64_t begin() const;
    int64_t end() const;

    //! Searches the next 62 symbols. Many detections are false: about one in 200 symbols of noise.
    void step(const SlidingBuffer<Complex>& stream, std::vector<Detection>& detections);

private:
    //! A range of frequencies, with its own tuning of the matched filter.
    struct Band {
        double centre;
        Samples word; //!< see CorrelationTask
    };

    //! Returns the clock of the starts that the next step tries.
    SymbolClock clock() const;

    const CorrelationKernel d_correlate;
    Baseband d_baseband;
    std::vector<Band> d_bands;
    Samples d_phasors; // see CorrelationTask
    int64_t d_first_symbol;
};

} // namespace gr::mbbp
