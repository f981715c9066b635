// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <type_traits>

namespace gr::mbbp {

//! Calls run(limbs), with a constant for the short codes: their loops then vanish.
template <class Run>
auto with_fixed_limbs(size_t limbs, Run run)
{
    if (limbs == 1) {
        return run(std::integral_constant<size_t, 1>{});
    }
    if (limbs == 2) {
        return run(std::integral_constant<size_t, 2>{});
    }
    return run(limbs);
}

} // namespace gr::mbbp
