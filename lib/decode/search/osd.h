// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/kernels.h"
#include "decode/search/best_word.h"

namespace gr::mbbp {

/*!
 * Ordered-statistics decoding, after Fossorier and Lin. It leaves out only patterns that
 * cannot beat the best word so far. With no limit on the order that is exact ML decoding.
 */
class Osd final : public Engine
{
public:
    Osd(const Plan& plan, const Kernels& kernels);

    void decode(const float* soft, size_t frames, const Report& report) override;

    //! \throws std::invalid_argument if the plan asks for a search that could not finish.
    static void require_feasible(const Code& code, const DecoderSettings& settings);

private:
    void search(const float* soft);

    const Code& d_code;
    size_t d_order;
    uint64_t d_budget = UINT64_MAX; // past which the trellis is quicker
    std::unique_ptr<Screen> d_screen;
    PatternSearch d_search;
    BestWord d_best;
};

} // namespace gr::mbbp
