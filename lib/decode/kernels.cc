// SPDX-License-Identifier: GPL-3.0-or-later
// Highway includes this file once for each instruction set, and the -inl.h files with it.

#include "decode/kernels.h"

#include "code/refuse.h"

#include <algorithm>
#include <cctype>
#include <cstdlib>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decode/kernels.cc"
#include <hwy/foreach_target.h>

#include "decode/simd/bp_lanes-inl.h"
#include "decode/simd/cascade-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mbbp::HWY_NAMESPACE {

std::unique_ptr<BpLanes> make_bp_lanes(const Plan& plan, size_t decoders)
{
    if (plan.settings.rule == Rule::sum_product) {
        return std::make_unique<VectorBp<SumProduct>>(plan, decoders);
    }
    return std::make_unique<VectorBp<MinSum>>(plan, decoders);
}

std::unique_ptr<Engine> make_cascade(const Plan& plan) { return std::make_unique<Cascade>(plan); }

} // namespace gr::mbbp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "decode/targets.h"

namespace gr::mbbp {
namespace {

std::vector<Kernels> usable_kernels()
{
    const std::vector<std::pair<int64_t, const char*>> targets = {
        { HWY_AVX3, "avx512" }, { HWY_AVX2, "avx2" },     { HWY_SSE4, "sse4" },
        { HWY_NEON, "neon" },   { HWY_SCALAR, "scalar" },
    };
    // Highway would deny NEON to a processor without AES, such as a Raspberry Pi 4's. We use none.
    static const int64_t supported =
        hwy::SupportedTargets() | HWY_SCALAR | (HWY_ARCH_ARM_A64 != 0 ? HWY_NEON : 0);
    std::vector<Kernels> usable;
    for (const auto& [target, name] : targets) {
        if ((supported & target) != 0 && MBBP_FOR_TARGET(target, make_cascade) != nullptr) {
            usable.push_back({ name,
                               target,
                               MBBP_FOR_TARGET(target, make_bp_lanes),
                               MBBP_FOR_TARGET(target, make_cascade),
                               search_kernels_for(target) });
        }
    }
    return usable;
}

} // namespace

std::vector<std::string> instruction_sets()
{
    std::vector<std::string> names;
    for (const Kernels& kernels : usable_kernels()) {
        names.push_back(kernels.name);
    }
    return names;
}

Kernels choose_kernels()
{
    const char* variable = std::getenv("MBBP_SIMD");
    std::string wanted = variable != nullptr ? variable : "";
    std::transform(wanted.begin(), wanted.end(), wanted.begin(), [](unsigned char letter) {
        return static_cast<char>(std::tolower(letter));
    });

    std::string choices;
    for (const Kernels& kernels : usable_kernels()) {
        if (wanted.empty() || wanted == kernels.name) {
            return kernels;
        }
        choices += (choices.empty() ? "" : ", ") + kernels.name;
    }
    refuse("MBBP_SIMD=",
           wanted,
           " is not an instruction set of this processor; unset it or choose from ",
           choices);
}

} // namespace gr::mbbp
#endif
