// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/decoder.h>

#include "radio/link/burst_detector.h"
#include "radio/link/preamble_channel.h"

namespace gr::mbbp {

//! What a burst's preamble tells.
struct Preamble {
    Detection detection; //!< more exact than the detector's
    Header header;
    Level level;        //!< of the ray that was found, to which the other rays are noise
    double correlation; //!< of the bits with the symbols: see least_correlation
    bool has_echoes;
};

//! Decodes the header after a detection, and by it tells a true detection from a false one.
class HeaderReader
{
public:
    using Symbols = PreambleSymbols;

    explicit HeaderReader(const MatchedFilter& filter);

    //! read() takes the samples from begin() to end().
    int64_t begin(const Detection& detection) const;
    int64_t end(const Detection& detection) const;

    std::optional<Preamble> read(const SlidingBuffer<Complex>& stream, const Detection& detection);

private:
    //! The preamble, as it would be if the detector's frequency were off by so much.
    struct Trial {
        double detuning;
        Symbols phasors; //!< undo the detuning
        Symbols symbols;
        std::array<float, preamble_symbols> in_phase; //!< the parts in phase with the sync word
        float score;                                  //!< how much like BPSK the symbols are
    };

    struct Hypothesis {
        Header header;
        double detuning;
        double correlation;
    };

    Symbols symbols_at(double time) const;

    void rank_trials(const Symbols& symbols);

    //! Decodes the header at the likeliest detunings. The handicap is taken off each correlation.
    std::optional<Hypothesis> decode(const Symbols& symbols, double handicap);

    Preamble refine(Detection detection, const Hypothesis& hypothesis) const;

    const Decoder d_decoder;
    Baseband d_baseband;
    Equaliser d_equaliser;
    std::vector<Trial> d_trials;
    std::vector<const Trial*> d_ranked; // the best first
};

} // namespace gr::mbbp
