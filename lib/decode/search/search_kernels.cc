// SPDX-License-Identifier: GPL-3.0-or-later
// Highway includes this file once for each instruction set, and the -inl.h files with it.

#include "decode/search/search_kernels.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "decode/search/search_kernels.cc"
#include <hwy/foreach_target.h>

#include "decode/simd/elimination-inl.h"
#include "decode/simd/hadamard_screen-inl.h"
#include "decode/simd/order_one_screen-inl.h"
#include "decode/simd/sieve-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mbbp::HWY_NAMESPACE {

std::unique_ptr<Screen> make_screen(const Code& code)
{
    switch (Screen::kind_for(code)) {
    case Screen::Kind::order_one:
        return make_order_one_screen(code);
    case Screen::Kind::hadamard:
        return std::make_unique<HadamardScreen>(code);
    default:
        return nullptr;
    }
}

SearchKernels search_kernels() { return { make_screen, eliminate, regroup, lengthen, sieve }; }

} // namespace gr::mbbp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include "decode/targets.h"

namespace gr::mbbp {

SearchKernels search_kernels_for(int64_t target)
{
    return MBBP_FOR_TARGET(target, search_kernels)();
}

} // namespace gr::mbbp
#endif
