// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/hdlc_receiver.h>

#include "radio/packet/hdlc_check.h"
#include "radio/sliding_buffer.h"

#include <deque>

namespace gr::mbbp {

/*!
 * Finds the HDLC frames among the LLRs of one burst's channel bits.
 *
 * A wrong bit can hide a flag or make one. So each place has a probability of being a flag, and any
 * two may enclose a frame. The likelier such a pair is, the further its frame may be repaired.
 */
class HdlcFrames
{
public:
    struct Found {
        FoundPacket packet;
        int64_t begin; //!< the first bit of its opening flag
        int64_t end;   //!< the first bit of its closing flag
    };

    explicit HdlcFrames(const HdlcSettings& settings);

    //! Returns the frames that these bits complete. The burst's first bit has the place 0.
    std::vector<Found> push(const std::vector<float>& llrs, bool are_last);

    //! No frame that is still to come begins before this bit.
    int64_t needed_from() const;

private:
    struct Bit {
        float plain;      //!< the mean of its descrambled sign
        float flag;       //!< the probability that the data bits up to it spell a flag
        float from_left;  //!< that a flag was sent here, by that and by the flags before it
        double log_clean; //!< of the probability that no sign up to here is wrong
    };

    //! A place where a flag may end.
    struct Mark {
        int64_t place;
        double flag;
        double prior;       //!< how much its neighbours raise the odds that a flag was sent
        double log_no_flag; //!< of the probability that the bits spell none
        double log_weight;  //!< of their likelihood, whether a flag was sent or not
    };

    void append(float llr);
    void mark(int64_t place, std::vector<Found>& frames);
    std::optional<Found> close(const Mark& last);

    //! Returns the probability that a flag was sent at a place, by it and by those that follow.
    double from_right(int64_t place, int flags) const;

    const HdlcSettings d_settings;
    const int64_t d_memory;  // the channel bits before a data bit that it depends on
    const int64_t d_longest; // of a frame with its flags, in bits
    HdlcCheck d_check;
    SlidingBuffer<float> d_llrs;
    SlidingBuffer<float> d_signs; // the mean of each channel bit's sign
    SlidingBuffer<uint8_t> d_data;
    SlidingBuffer<Bit> d_bits;
    int64_t d_marked;
    std::deque<Mark> d_marks;
};

} // namespace gr::mbbp
