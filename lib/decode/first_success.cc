// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/first_success.h"

#include "decode/metric.h"

namespace gr::mbbp {

FirstSuccess::FirstSuccess(const Plan& plan, const Kernels& kernels)
    : d_plan(plan), d_ensemble(plan, kernels, plan.graphs.size())
{
}

void FirstSuccess::decode(const float* soft, size_t frames, const Report& report)
{
    const size_t n = d_plan.code->n();
    report_clean_frames(*d_plan.code, soft, frames, d_ensemble.first_test(), report, d_noisy);
    const auto finish = [&](size_t frame, const uint64_t* word, bool valid, size_t iterations) {
        report.write(frame, { word, valid, iterations, measure(soft + frame * n, n, word).count });
    };
    d_ensemble.run(d_plan.graphs.data(), soft, d_noisy, finish);
}

} // namespace gr::mbbp
