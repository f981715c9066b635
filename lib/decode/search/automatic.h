// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/first_success.h"
#include "decode/search/likely_search.h"

namespace gr::mbbp {

//! The default decoder: a quick first stage that suits the code, then a search where in doubt.
class Automatic final : public Engine
{
public:
    Automatic(const Plan& plan, const Kernels& kernels);

    void decode(const float* soft, size_t frames, const Report& report) override;

    //! The stages that a plan leads to, in words.
    static std::vector<std::string> stages(const Plan& plan);

private:
    void decode_after_bp(const float* soft, size_t frames, const Report& report);

    //! Completes d_best, which may hold an earlier stage's word.
    void decide(const float* soft);

    void try_algebra();
    void search_where_bp_points(const float* soft, float* llrs);

    const Plan& d_plan;
    const Code& d_code;
    std::unique_ptr<Screen> d_screen;
    std::unique_ptr<FirstSuccess> d_bp;
    LikelySearch d_search;
    BestWord d_best;
    BestWord d_guided;
    std::vector<uint64_t> d_word;

    // What BP made of a batch.
    std::vector<uint8_t> d_codewords;
    std::vector<uint8_t> d_valid;
    std::vector<int32_t> d_iterations;
    std::vector<float> d_llrs;
};

} // namespace gr::mbbp
