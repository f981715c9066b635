// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/engine.h"
#include "decode/ml_proof.h"
#include "decode/plan.h"

namespace gr::mbbp {

/*!
 * Chase's second algorithm: hard decoding of the signs with every pattern of flips in the
 * least reliable bits. With no such bits it is plain hard decoding, and serves for that too.
 *
 * Erasures are tried as all zeros and as all ones, so e errors and f erasures are corrected
 * whenever 2e + f is at most twice the radius.
 */
class Chase final : public Engine
{
public:
    explicit Chase(const Plan& plan);

    void decode(const float* soft, size_t frames, const Report& report) override;

    //! What the settings ask for, or else Chase's own d / 2, up to 10.
    static size_t test_bits(const Plan& plan);

private:
    void choose_test_bits(const float* soft);

    //! Returns whether the best word is now known to be ML.
    bool try_patterns(const float* soft);

    const Code& d_code;
    const HardDecoder& d_hard;
    const size_t d_test_bits;
    MlProof d_proof;
    std::vector<std::pair<float, uint16_t>> d_weakest;
    std::vector<uint64_t> d_trial;
    std::vector<uint64_t> d_word;
    std::vector<uint64_t> d_best; // the signs, until a codeword is found
    std::optional<Mismatch> d_best_mismatch;
};

} // namespace gr::mbbp
