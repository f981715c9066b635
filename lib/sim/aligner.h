// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/sliding_buffer.h"

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>

namespace gr::mbbp {

/*!
 * Compares a stream of decoded bits with those sent, frame by frame, at a delay that it finds, and
 * finds again after a slip. The result does not depend on how the two streams arrive.
 *
 * After an error, the next decoded bits are looked for among those sent, in case another delay
 * fits better: nearby at first, and farther the longer nothing has fitted.
 */
class Aligner
{
public:
    //! The aligner looks at most this many bits away, in either direction.
    static constexpr int64_t most_reach = int64_t{ 1 } << 21;

    explicit Aligner(size_t k) : d_k(static_cast<int64_t>(k)) {}

    enum Side { sent, decoded };

    //! Returns how many more bits of one side the aligner will take now.
    size_t room(Side side) const;

    void add(Side side, const uint8_t* bits, size_t count, bool is_last);

    //! Gives up the oldest sent bits in hand, to make room.
    void skip_sent();

    struct Outcome {
        uint64_t errors;      //!< among the frame's bits
        uint64_t lost_before; //!< the frames sent since the last outcome that have none
        int64_t start;        //!< the decoded bit with which the frame starts
    };

    //! Returns the next frame's outcome, or nothing if the aligner needs more bits or has finished.
    std::optional<Outcome> next();

    bool has_finished() const { return d_finished && d_cleared == 0; }

    //! Returns how many bits the decoded stream is behind, or nothing until the streams have
    //! matched.
    std::optional<int64_t> delay() const;

    //! Returns how many decoded bits have passed since the streams last matched.
    int64_t unmatched() const { return d_unmatched; }

private:
    struct Stream : SlidingBuffer<uint8_t> {
        bool has_ended = false;
    };

    //! compare() and search() each take one step, and return whether they got any further.
    bool compare();
    bool search();

    //! A window is a range of decoded bits.
    struct Window {
        int64_t first;
        int64_t length;
    };

    //! Counts a window's errors against the sent bits from `place` on. It may stop past `most`.
    int64_t errors_at(Window window, int64_t place, int64_t most) const;

    //! The most errors of a match that is beyond chance, for bits like those sent from `place` on.
    int64_t most_errors(Window window, int64_t place) const;

    //! The place of the best match within reach, if it has no more errors than `most`.
    std::optional<int64_t> find(Window window, int64_t reach, int64_t most) const;

    void realign(int64_t window_end, int64_t delay);

    //! Counts the frames before that decoded bit at the present delay, whatever their errors.
    void give_up_before(int64_t bit);

    //! Returns the decoded bit that starts the first frame that has not been compared.
    int64_t uncompared() const { return d_next + d_k * static_cast<int64_t>(d_errors.size()); }

    //! Compares the next frame, and returns whether there was a whole one to compare.
    bool compare_frame();

    const int64_t d_k;
    Stream d_sent;
    Stream d_decoded;

    bool d_aligned = false;
    bool d_finished = false;
    int64_t d_delay = 0;
    int64_t d_next = 0; // the decoded bit that starts the next frame to be counted

    std::deque<uint64_t> d_errors; // of each frame from d_next on
    size_t d_cleared = 0;          // how many of those frames are beyond doubt
    uint64_t d_lost = 0;

    std::optional<int64_t> d_probe = 0; // during a search, the decoded bit to look for next
    int64_t d_unmatched = 0;
};

} // namespace gr::mbbp
