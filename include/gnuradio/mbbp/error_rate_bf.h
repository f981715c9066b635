// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mbbp/api.h>

#include <cstdint>
#include <optional>

namespace gr::mbbp {

/*!
 * Compares two streams of bits, one to a byte, in frames of k.
 *
 * Two optional outputs have one item a frame: the running BER and the running FER.
 * The counts may be read from any thread. A rate is NaN until a frame has been seen.
 *
 * With `align`, these rules hold:
 * - Counting starts where the streams first match, at the start of a frame sent. Opening frames
 *   with many wrong bits are taken for junk, and left out.
 * - A match is 1,024 bits with far fewer errors than chance. A short stream needs 64.
 * - After an error, the counts wait for 1,024 more decoded bits and 3,072 sent ones, in case
 *   another delay fits better. That is why patterned data finds a delay of up to 2,048 bits.
 * - A large delay is found only after a quarter as many decoded bits.
 * - Noise at an unchanged delay is counted in full, once it is over or 65,536 bits have passed.
 * - If no decoded bit comes for 2 s while 1.5 million sent ones wait, the oldest are given up. So a
 *   receiver without a lock does not stop a source that feeds both inputs.
 * - After an unlock the block looks for the delay anew.
 */
class MBBP_API error_rate_bf : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<error_rate_bf>;

    /*!
     * \param align Finds the delay between the streams, and again after a slip. Frames that the
     *        second stream skips then count as wrong, and tags are not passed on.
     */
    static sptr make(int k, bool align = false);

    //! The bits by which the second stream is behind. With `align`, nothing until they match.
    virtual std::optional<int64_t> delay() const = 0;

    virtual uint64_t frames() const = 0;
    virtual uint64_t frame_errors() const = 0;
    virtual uint64_t bits() const = 0;
    virtual uint64_t bit_errors() const = 0;
    virtual double fer() const = 0;
    virtual double ber() const = 0;

    //! Counts from zero again.
    virtual void reset() = 0;
};

} // namespace gr::mbbp
