// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/decoder.h>

#include "code/bits.h"

namespace gr::mbbp {

//! One frame's result.
struct Verdict {
    const uint64_t* word; //!< packed
    bool valid;
    size_t iterations;
    size_t corrected;
};

//! Writes verdicts into the caller's arrays. Frames are counted from `first_frame`.
class Report
{
public:
    Report(const Code& code, const DecoderOutput& output, size_t first_frame)
        : d_n(code.n()), d_k(code.k()), d_output(output), d_first_frame(first_frame)
    {
    }

    void write(size_t frame, const Verdict& verdict) const
    {
        frame += d_first_frame;
        if (d_output.message != nullptr) {
            unpack_bits(verdict.word, d_k, d_output.message + frame * d_k);
        }
        if (d_output.codeword != nullptr) {
            unpack_bits(verdict.word, d_n, d_output.codeword + frame * d_n);
        }
        if (d_output.valid != nullptr) {
            d_output.valid[frame] = static_cast<uint8_t>(verdict.valid);
        }
        if (d_output.iterations != nullptr) {
            d_output.iterations[frame] = static_cast<int32_t>(verdict.iterations);
        }
        if (d_output.corrected != nullptr) {
            d_output.corrected[frame] = static_cast<int32_t>(verdict.corrected);
        }
    }

private:
    size_t d_n;
    size_t d_k;
    DecoderOutput d_output;
    size_t d_first_frame;
};

//! An algorithm with its working memory. It serves one thread at a time.
class Engine
{
public:
    virtual ~Engine() = default;

    //! Reports each of the frames once.
    virtual void decode(const float* soft, size_t frames, const Report& report) = 0;
};

} // namespace gr::mbbp
