// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/bp_lanes.h"
#include "decode/engine.h"
#include "decode/plan.h"
#include "decode/search/search_kernels.h"

namespace gr::mbbp {

//! The vector code, compiled for one instruction set. The plan must outlive the objects.
struct Kernels {
    std::string name;
    int64_t target; //!< Highway's, for MBBP_FOR_TARGET
    std::unique_ptr<BpLanes> (*make_bp_lanes)(const Plan& plan, size_t decoders);
    std::unique_ptr<Engine> (*make_cascade)(const Plan& plan);
    SearchKernels search;
};

/*!
 * The kernels that MBBP_SIMD names, or else the best for this processor.
 * \throws std::invalid_argument
 */
Kernels choose_kernels();

} // namespace gr::mbbp
