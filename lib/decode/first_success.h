// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/ensemble.h"

namespace gr::mbbp {

/*!
 * MBBP-NX-FS, and MBBP-X with its exchanges: all bases run together until one has a
 * codeword. With one graph this is plain BP, so it serves `bp` and `stacked` too.
 */
class FirstSuccess final : public Engine
{
public:
    FirstSuccess(const Plan& plan, const Kernels& kernels);

    void decode(const float* soft, size_t frames, const Report& report) override;
    bool gives_llrs() const override { return true; }

private:
    const Plan& d_plan;
    Ensemble d_ensemble;
    std::vector<uint32_t> d_noisy;
};

} // namespace gr::mbbp
