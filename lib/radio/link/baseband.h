// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/link/matched_filter.h"
#include "radio/link/tones.h"
#include "radio/sliding_buffer.h"

#include <cstdint>

namespace gr::mbbp {

//! A stretch of a stream, without its DC offset and tuned to a carrier, behind the matched filter.
class Baseband
{
public:
    explicit Baseband(const MatchedFilter& filter)
        : d_filter(filter), d_tones(filter.samples_per_symbol())
    {
    }

    /*!
     * Takes the samples from `begin` to `end`. All others count as silence, and so do those that
     * the buffer lacks, NaN, infinity and impulses.
     * \param frequency The carrier's frequency, in symbol rates.
     */
    void load(const SlidingBuffer<Complex>& stream, int64_t begin, int64_t end, double frequency);

    //! Takes out the narrowband interferers. \return Whether there were any.
    bool cancel_tones();

    //! Does what cancel_tones() does, but returns at once if these symbols of a short stretch show
    //! no interferer.
    bool cancel_tones_in(const Complex* symbols, size_t count);

    //! Tunes the loaded samples to another frequency.
    void tune(double frequency);

    //! Writes the values at a clock's first `count` times, which count samples of the stream.
    void sample(const SymbolClock& clock, size_t count, Complex* symbols) const;

    double samples_per_symbol() const { return d_filter.samples_per_symbol(); }

private:
    size_t margin() const { return 2 * d_filter.half_length(); }

    const MatchedFilter& d_filter;
    ToneCanceller d_tones;
    double d_frequency = 0;
    int64_t d_first = 0;
    Samples d_samples; // with silence on either side
    std::vector<float> d_powers;
};

} // namespace gr::mbbp
