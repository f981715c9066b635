// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/decoder.h>

#include "sim/channel.h"
#include "sim/random_words.h"

#include <functional>

namespace gr::mbbp {

//! Which bits of a frame can be in error.
enum class Counted { message, codeword };

struct ErrorCounts {
    uint64_t frames = 0;
    uint64_t frame_errors = 0;
    uint64_t bit_errors = 0;
    uint64_t bit_errors_squared = 0; //!< summed over the frames: it says how errors cluster
    uint64_t undetected_errors = 0;  //!< wrong frames that were marked valid
    uint64_t ml_errors = 0;          //!< wrong frames whose word is likelier than the one sent
    uint64_t total_iterations = 0;
    uint64_t max_iterations = 0;
};

/*!
 * An endless sequence of random words, sent through a channel and decoded.
 *
 * A frame depends on the seed and its own number alone. So any range of frames can be counted
 * anywhere, in any order, and all decoders of a code meet the same noise.
 */
class MBBP_API Experiment
{
public:
    Experiment(std::shared_ptr<const Decoder> decoder, Counted counted);

    //! Fills in the output's codeword, valid and iterations. Any thread may call it.
    using Decode =
        std::function<void(const float* llrs, size_t frames, const DecoderOutput& output)>;

    //! With a decoder from outside. It gets few frames at a time, since it may need much memory.
    Experiment(std::shared_ptr<const Code> code, Decode decode, Counted counted);

    //! Without a code: frames of this many bits, decided by their signs.
    explicit Experiment(size_t bits);

    size_t n() const { return d_words.n(); }

    //! Writes frames x n bits sent and LLRs received.
    void transmit(const Channel& channel,
                  uint64_t seed,
                  uint64_t first,
                  size_t frames,
                  uint8_t* sent,
                  float* llrs) const;

    //! Ends early with the frame that brings the frame errors to `error_limit`.
    ErrorCounts count(const Channel& channel,
                      uint64_t seed,
                      uint64_t first,
                      uint64_t frames,
                      uint64_t error_limit) const;

private:
    size_t block_frames() const;
    void count_wrong_word(const uint8_t* sent,
                          const float* llrs,
                          const uint8_t* decoded,
                          bool valid,
                          ErrorCounts& counts) const;

    std::shared_ptr<const Code> d_code;
    Decode d_decode;
    size_t d_batch_blocks;
    Counted d_counted;
    RandomWords d_words;
};

} // namespace gr::mbbp
