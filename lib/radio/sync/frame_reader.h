// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/frame_finder.h>

#include "radio/sync/code_evidence.h"
#include "radio/sync/frame_fit.h"

namespace gr::mbbp {

//! A frame, with the log likelihood ratios that speak for it.
struct ScoredFrame {
    Frame frame;
    double time;     //!< of its sync word
    double evidence; //!< against noise, or other data if that is likelier
    double of_code;  //!< the code's part of it
};

//! Reads the frame at a candidate, and judges it by its sync word, its eye and its code.
class FrameReader
{
public:
    FrameReader(const Framing& framing, const CellStream& stream);

    //! The levels of the sync words.
    const std::vector<std::vector<double>>& sync_words() const { return d_sync_words; }

    //! The evidence below which a candidate is not worth reading for a frame that needs this much.
    double least_candidate_evidence(double needed) const;

    //! The times that read() needs.
    Span cells_for(double time) const { return FrameFit::cells_for(d_stream, time, reach()); }

    //! Nothing if it has less evidence than is needed, or does not lie within the stream.
    std::optional<ScoredFrame> read(const SyncCandidate& candidate, double needed) const;

private:
    //! A code bit's place in the signal and in the frame's LLRs.
    struct Place {
        int64_t symbol;
        size_t bit;
        size_t index;
    };

    //! The frame, and what may be fitted with it.
    Span reach() const;

    //! Of the sync word, the eye and the clock.
    double signal_evidence(const FrameFit& fit) const;

    //! What that loses where the symbols look like two-level data.
    double two_level_penalty(const FrameFit& fit) const;

    FrameFit with_best_filter(const FrameFit& fit) const;

    //! Widens the window to the symbols before it, as far as they seem to be the same signal.
    FrameFit with_history(const FrameFit& fit, double time) const;

    //! Follows the signal from the fit's window to both ends of the frame.
    ScoredFrame score(const FrameFit& fit,
                      const SyncCandidate& candidate,
                      CodeEvidence::Codewords codewords) const;

    void write_llrs(const FrameFit& fit, Span symbols, std::vector<float>& llrs) const;
    double code_evidence(std::vector<float> llrs, CodeEvidence::Codewords codewords) const;

    const FrameLayout& d_layout;
    const CellStream& d_stream;
    const Constellation& d_levels;
    std::vector<std::vector<double>> d_sync_words;
    std::vector<Place> d_places; // by symbol
    Span d_frame{};
    Span d_core{}; // of the frame: the first window
    std::optional<CodeEvidence> d_code;
    double d_most_of_code = 0;
};

} // namespace gr::mbbp
