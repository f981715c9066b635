// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/ensemble.h"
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
    void search_where_bp_points(const float* soft);

    const Plan& d_plan;
    const Code& d_code;
    std::unique_ptr<Screen> d_screen;
    std::unique_ptr<Ensemble> d_bp;
    LikelySearch d_search;
    BestWord d_best;
    BestWord d_guided;
    std::vector<uint64_t> d_word;
    std::vector<uint32_t> d_noisy; // the frames that need BP
    std::vector<float> d_llrs;     // of the frame on which it has just failed
};

} // namespace gr::mbbp
