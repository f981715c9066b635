// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/framing.h>

namespace gr::mbbp {

//! The code bits that go with one sync word.
struct Frame {
    std::vector<float> llr; //!< positive means 1; upright, unscrambled and in the decoder's order
    uint64_t sample;        //!< the number of the sync word's first sample in the stream
    double snr_db;          //!< Es/N0
    bool inverted;          //!< whether the signal was upside down
    size_t sync;            //!< which of the sync words it had

    //! With a length field, these are the LLRs of the body, upright and in the order sent, and the
    //! probability that the header was read rightly.
    std::vector<float> body{};
    double length_confidence = 1;
};

/*!
 * Finds a framing's frames in one stream of discriminator audio or soft symbols, at any polarity,
 * gain and DC offset. They do not depend on how the stream is cut. It serves one thread at a time.
 *
 * It works in three steps:
 * 1. The mean over one symbol, at four timings a symbol, is correlated with each sync word. The
 *    correlation is normalised, so gain and offset do not matter.
 * 2. At each peak, the timing, clock rate, gain, offset and noise are fitted to the frame by
 *    maximum likelihood. A long frame is followed in windows of 256 symbols, and the clock holds
 *    through runs of at least some 500 equal symbols. The best of four receive filters is chosen:
 *    for rectangular and C4FM pulses, for Gaussian ones, and for root-raised cosines of roll-off
 *    0.5 and 0.2.
 * 3. The frame is judged by the log likelihood ratio of its sync word and of its bits being
 *    codewords, against noise and against other data. That ratio must reach -log(false_rate).
 *
 * Two kinds of frame pass with less evidence. Inside a weak signal in white noise, below about 3 dB
 * with two levels, a true frame can show little, so false ones may come at up to 100 times
 * false_rate. With a period, a frame that is due within eight periods of the last, and about as
 * strong, needs so little that about 1 in 100 places without a frame may pass.
 *
 * The LLRs take the noise to be Gaussian, unless the sync word has bits that are wrong and look
 * sure, as sliced bits do. Then no LLR is surer than the sync word's bits were. The estimate of
 * Es/N0 tops out at 27 dB with two levels, and at 34 dB with four.
 *
 * A frame of about 100 symbols or more is equalised, if that leaves far less noise. So is any body.
 *
 * A frame is given some ten symbols after its last code bit, or when the stream ends. A frame that
 * an end of the stream cuts short is dropped. One with a body comes some 100 symbols after that
 * ends, and has LLRs of 0 where the stream cut the body short.
 */
class MBBP_API FrameFinder
{
public:
    /*!
     * \param samples_per_symbol Need not be whole. With exactly 1 the samples are the symbols.
     * \throws std::invalid_argument
     */
    FrameFinder(std::shared_ptr<const Framing> framing, double samples_per_symbol);
    ~FrameFinder();
    FrameFinder(const FrameFinder&) = delete;
    FrameFinder& operator=(const FrameFinder&) = delete;

    //! Takes the stream's next samples, and returns the frames that they complete.
    std::vector<Frame> push(const float* samples, size_t count);

    //! Ends the stream, and returns the whole frames that were still waiting. A new one may follow.
    std::vector<Frame> finish();

    //! Starts a new stream, and drops what is left of the old one.
    void reset();

private:
    class Impl;
    std::unique_ptr<Impl> d_impl;
};

} // namespace gr::mbbp
