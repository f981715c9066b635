// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/ensemble.h"
#include "decode/ml_proof.h"

namespace gr::mbbp {

/*!
 * MBBP-NX-S: each basis runs to its own first codeword, and the word nearest the input
 * wins, a valid one before any other. The bases take turns, so that a frame whose word
 * is provably ML can skip the rest, with the same result.
 */
class Standard final : public Engine
{
public:
    Standard(const Plan& plan, const Kernels& kernels);

    void decode(const float* soft, size_t frames, const Report& report) override;
    bool gives_llrs() const override { return true; }

private:
    struct Best {
        Mismatch mismatch;
        size_t iterations = 0; // of the slowest basis so far; 0 before the first
        bool valid = false;
        bool settled = false;
    };

    //! Returns whether the word is the new best.
    bool consider(
        size_t frame, const float* values, const uint64_t* word, bool valid, size_t iterations);

    const Plan& d_plan;
    const size_t d_limbs;
    Ensemble d_bp;
    MlProof d_proof;
    std::vector<uint32_t> d_pending;
    std::vector<Best> d_best;
    std::vector<uint64_t> d_words; // frames x limbs
};

} // namespace gr::mbbp
