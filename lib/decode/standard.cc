// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/standard.h"

#include <algorithm>

namespace gr::mbbp {

Standard::Standard(const Plan& plan, const Kernels& kernels)
    : d_plan(plan),
      d_limbs(plan.code->generator_matrix().limbs()),
      d_bp(plan, kernels, 1),
      d_proof(*plan.code)
{
}

void Standard::decode(const float* soft, size_t frames, const Report& report)
{
    d_best.assign(frames, Best{});
    d_words.resize(frames * d_limbs);
    d_bp.report_clean_frames(soft, frames, report, d_pending);

    const Ensemble::Finish finish =
        [&](size_t frame, const uint64_t* word, bool valid, size_t iterations) {
            const float* values = soft + frame * d_plan.code->n();
            if (consider(frame, values, word, valid, iterations)) {
                d_bp.write_llrs(values, report.llrs(frame));
            }
        };
    for (const TannerGraph& graph : d_plan.graphs) {
        d_bp.run(&graph, soft, d_pending, finish);

        size_t kept = 0;
        for (const uint32_t frame : d_pending) {
            const Best& best = d_best[frame];
            if (best.settled || &graph == &d_plan.graphs.back()) {
                report.write(frame,
                             { &d_words[frame * d_limbs],
                               best.valid,
                               best.iterations,
                               best.mismatch.count });
            } else {
                d_pending[kept++] = frame;
            }
        }
        d_pending.resize(kept);
    }
}

bool Standard::consider(
    size_t frame, const float* values, const uint64_t* word, bool valid, size_t iterations)
{
    Best& best = d_best[frame];
    const bool first = best.iterations == 0;
    best.iterations = std::max(best.iterations, iterations);

    uint64_t* best_word = &d_words[frame * d_limbs];
    if (!first && ((best.valid && !valid) || std::equal(word, word + d_limbs, best_word))) {
        return false;
    }
    const Mismatch mismatch = measure(values, d_plan.code->n(), word);
    if (first || valid != best.valid || mismatch.cost < best.mismatch.cost) {
        std::copy_n(word, d_limbs, best_word);
        best.mismatch = mismatch;
        best.valid = valid;
        best.settled = valid && d_plan.settings.early_stop && d_proof.holds(values, word, mismatch);
        return true;
    }
    return false;
}

} // namespace gr::mbbp
