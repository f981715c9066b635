// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/interleaver.h"
#include "radio/sliding_buffer.h"
#include "radio/sync/code_evidence.h"

#include <array>

namespace gr::mbbp {

/*!
 * Finds where the words of a code start in a stream of soft symbols, at any gain.
 *
 * It searches by decoding at all n offsets, until one has the evidence and a clear lead. In lock it
 * tracks that offset and the two beside it: in a cyclic code, a word that is one symbol off is a
 * codeword half of the time. Words wait while there is doubt, so that few are lost or given
 * wrongly. The result does not depend on how calls cut the stream.
 *
 * With an interleaver, its whole blocks stand for the words, and are given as they were sent. A
 * block's evidence is that of its first few codewords.
 */
class WordSynchroniser
{
public:
    class Listener
    {
    public:
        virtual ~Listener() = default;

        //! Takes a word whose first symbol has the number `start`. `locks` says whether it begins a
        //! lock.
        virtual void take_word(const float* values, uint64_t start, bool locks) = 0;

        //! Is called when words have long fitted at several offsets, as one word sent over and over
        //! does.
        virtual void note_ambiguity() = 0;
    };

    //! \throws std::invalid_argument if no stream of the code could show its boundaries.
    WordSynchroniser(std::shared_ptr<const Code> code, Listener& listener);

    //! \throws std::invalid_argument if the code has no checks.
    WordSynchroniser(std::shared_ptr<const Code> code,
                     const Interleaver& interleaver,
                     Listener& listener);

    void push(const float* symbols, size_t count);

    //! Ends the stream, and gives the words that were waiting.
    void finish();

    //! Begins a new stream.
    void reset();

    //! No word that is still to come starts before this symbol.
    uint64_t earliest() const { return d_waiting; }

private:
    //! The words at one offset, since the search began.
    struct Offset {
        double total = 0; //!< of their evidence
        double run = 0;   //!< of the best run up to now: Page's CUSUM
        uint64_t start;   //!< of that run
    };

    //! The evidence of the `count` words that start at consecutive symbols.
    std::vector<double> evidence_at(uint64_t first, size_t count) const;

    void track();
    void begin_search();
    void search();
    void lock_if_clear(double evidence, double lead, bool out_of_patience);
    void release(uint64_t end);

    uint64_t end() const { return d_symbols.end(); }

    const CodeEvidence d_evidence;
    const size_t d_n;                     // the symbols of a word
    const std::vector<uint32_t> d_places; // in a word, of the codewords that are weighed
    const uint64_t d_most_waiting;        // words, for a lock
    const double d_llr_size;              // the symbols' mean magnitude is scaled to this
    Listener& d_listener;

    SlidingBuffer<float> d_symbols;
    uint64_t d_waiting = 0; // the first symbol that is neither given nor dropped
    uint64_t d_next = 0;    // the first of the next word to weigh, or of the next n

    std::vector<Offset> d_offsets; // empty in lock
    uint64_t d_origin = 0;         // the symbol at which the search began
    bool d_had_lock = false;       // whether there was a lock at d_origin
    bool d_announce = false;       // whether the next word begins a lock

    // In lock, the CUSUMs for: a word a symbol earlier, no word, and one a symbol later.
    std::array<double, 3> d_cusums{};
};

} // namespace gr::mbbp
