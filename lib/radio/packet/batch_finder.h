// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/sync/frame_fit.h"

namespace gr::mbbp {

//! A protocol that sends a preamble of alternating bits, and then batches without a gap. A batch is
//! a sync word and some codewords, all of 32 bits.
struct BatchLayout {
    std::vector<uint8_t> sync;
    std::vector<uint8_t> idle; //!< the word that is sent when there is nothing to say
    int64_t words;
};

struct Batch {
    std::vector<float> llrs; //!< with zeros for the words that are not there

    //! Bit 0 is the first of its sync word. This clock counts bits of the nominal length.
    Clock clock;

    int64_t arrived; //!< the words that the audio has reached

    //! In a preview, its sync word is missing, and it is too soon to tell a fade from the end.
    bool is_tentative = false;
};

//! Finds the batches in two-level audio. A batch of zeros follows the last of each transmission.
class MBBP_API BatchFinder
{
public:
    //! A batch whose audio is awaited.
    struct Due {
        Clock clock;
        bool inverted;
        bool is_first; //!< of a transmission, if it is one
    };

    //! All that a finder needs to go on from where it is.
    struct State {
        CellStream::State cells;
        double searched;
        std::optional<Due> due;
    };

    //! \throws std::invalid_argument
    BatchFinder(BatchLayout layout, double samples_per_bit);

    std::vector<Batch> push(const float* samples, size_t count, bool has_ended);

    //! Returns the batches still to come, as far as they would have arrived with these samples.
    std::vector<Batch> preview(const float* samples, size_t count) const;

    //! Returns when the batch that is still arriving began, in bits of the nominal length.
    std::optional<double> awaited() const;

    State state() const { return { d_stream.state(), d_searched, d_due }; }
    void restore(const State& state);

private:
    struct Reading {
        Due fitted;
        Batch batch;
        bool is_batch; //!< beyond doubt, even with no batch before it
    };

    //! A sync word that is out of its place.
    struct Stray {
        double time;
        bool has_preamble;
    };

    int64_t batch_bits() const;
    Due next_after(const Due& due) const;
    Span cells_for(double time) const;

    //! Returns the means of some bits, upright.
    std::vector<double> means(const Due& due, Span bits) const;

    bool has_arrived(const Due& due) const;
    bool has_sync(const Due& due, double least) const;
    bool is_fast_idling(const Due& due) const;

    std::optional<Due> search();
    void follow(Due due, std::vector<Batch>& batches);
    void accept(const Due& guess, int64_t witness, Reading reading, std::vector<Batch>& batches);
    std::optional<Stray> find_stray(const Due& fitted) const;

    /*!
     * Reads the words before the time `end`.
     * \param witness The sync word that gives the level: 0 for its own, 1 for the next batch's, or
     * -1 for the last one's.
     */
    Reading read(const Due& guess, int64_t witness, double end) const;

    Batch blank(const Due& due, int64_t arrived) const;
    void erase_after_last_idle(std::vector<float>& llrs) const;

    BatchLayout d_layout;
    std::vector<double> d_sync; // its levels
    CellStream d_stream;
    SyncCorrelator d_correlator;
    std::deque<SyncCandidate> d_candidates;
    double d_searched; // the earliest time at which a transmission may still start
    std::optional<Due> d_due;
    bool d_is_preview = false;
};

} // namespace gr::mbbp
