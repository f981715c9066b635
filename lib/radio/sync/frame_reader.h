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
    double of_code;  //!< the code's part of the evidence
    FrameFit fit;    //!< at the frame's end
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

    //! Returns the cells that read() needs for a candidate at this time.
    Span cells_for(double time) const { return FrameFit::cells_for(d_stream, time, reach()); }

    //! Returns nothing if the frame has less evidence than is needed, or does not lie within the
    //! stream.
    std::optional<ScoredFrame> read(const SyncCandidate& candidate, double needed) const;

    //! Returns the symbols of a frame's body, by its header, and sizes the frame's LLRs for them.
    Span size_body(Frame& frame) const;

    //! Follows the signal from a frame through its body, which must lie within the fit's reach.
    void read_body(ScoredFrame& scored, Span symbols) const;

private:
    //! A code bit's place in the signal and in the frame's LLRs.
    struct Place {
        int64_t symbol;
        size_t bit;
        size_t index;
    };

    //! Returns the symbols of the frame, with those before it that may be fitted too.
    Span reach() const;

    //! Returns the evidence that the sync word, the eye and the clock give together.
    double signal_evidence(const FrameFit& fit, bool trusts_the_eye = true) const;

    //! Returns the evidence that a four-level frame loses if its symbols look like two-level data.
    double two_level_penalty(const FrameFit& fit) const;

    FrameFit with_best_filter(const FrameFit& fit) const;

    //! Widens the window to the symbols before it, as far as they seem to be the same signal.
    FrameFit with_history(const FrameFit& fit, double time) const;

    //! Follows the signal from the fit's window to both ends of the frame, and adds up the
    //! evidence.
    ScoredFrame score(const FrameFit& fit,
                      const SyncCandidate& candidate,
                      CodeEvidence::Codewords codewords) const;

    //! Sets the LLRs of the code bits among some symbols to llr(symbol, bit).
    template <class Llr>
    void write_llrs(Span symbols, std::vector<float>& llrs, Llr llr) const;

    //! Rewrites a frame's LLRs by the equaliser, if that leaves far less noise than the fit.
    void equalise_frame(const SoftSymbols& symbols,
                        int64_t first,
                        double variance,
                        std::vector<float>& llrs) const;

    double code_evidence(std::vector<float> llrs, CodeEvidence::Codewords codewords) const;

    const FrameLayout& d_layout;
    const CellStream& d_stream;
    const Constellation& d_levels;
    std::vector<std::vector<double>> d_sync_words;
    std::vector<Place> d_places; // by symbol
    Span d_frame{};
    Span d_core{}; // the part of the frame that the first window holds
    std::optional<CodeEvidence> d_code;
    double d_most_of_code = 0;
};

} // namespace gr::mbbp
