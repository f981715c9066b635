// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/trellis/trellis.h"
#include "simd/instruction_set.h"
#include "simd/strides.h"

namespace gr::mbbp {

/*!
 * The signs of a frame's posteriors, where their chances of error add up to less than a half. They
 * are then the codeword sent more often than not, and so the ML word.
 */
struct ProvedWord {
    static constexpr size_t most_bits = 64;

    uint64_t word = 0;
    uint32_t corrected = 0;
    float confidence = 0; //!< 0 where there is no such word
};

//! Frames of true LLRs, and where their soft output goes. Null pointers are skipped.
struct SoftBatch {
    const float* soft;
    size_t frames;
    Strides strides; //!< of `soft` and `extrinsic`

    //! Finite. A size above 30 may be too small, but never so that input + extrinsic turns over.
    float* extrinsic = nullptr;

    // For the others, frames must be rows.

    //! A-posteriori LLRs. They need `extrinsic`.
    float* llr = nullptr;

    //! The probabilities of these codewords, which have one bit to a byte.
    float* confidence = nullptr;
    const uint8_t* codewords = nullptr;

    //! In place of those two, and with `extrinsic`. A frame without one may be left as it is.
    ProvedWord* proved = nullptr;
};

/*!
 * Exact soft output, with frames in the lanes of vectors. It serves one thread at a time.
 *
 * It runs on plain floats, and does the frames that leave their range again in logarithms. Infinite
 * inputs that fit no codeword count as equally large finite ones.
 */
class ForwardBackward
{
public:
    //! The trellis must outlive it.
    static std::unique_ptr<ForwardBackward> make(const Trellis& trellis, const InstructionSet& set);

    virtual ~ForwardBackward() = default;
    virtual void run(const SoftBatch& batch) = 0;
};

} // namespace gr::mbbp
