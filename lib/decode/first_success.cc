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
    d_ensemble.report_clean_frames(soft, frames, report, d_noisy);
    const auto finish = [&](size_t frame, const uint64_t* word, bool valid, size_t iterations) {
        report.write(frame, { word, valid, iterations, measure(soft + frame * n, n, word).count });
        d_ensemble.write_llrs(soft + frame * n, report.llrs(frame));
    };
    d_ensemble.run(d_plan.graphs.data(), soft, d_noisy, finish);
}

} // namespace gr::mbbp
