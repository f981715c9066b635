// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/search/automatic.h"

#include "decode/search/screen_and_search.h"

namespace gr::mbbp {
namespace {

bool is_long(const Code& code) { return code.n() > longest_short_code; }

} // namespace

std::vector<std::string> Automatic::stages(const Plan& plan)
{
    std::vector<std::string> names;
    if (!plan.graphs.empty()) {
        names.push_back(plan.describe_bases());
    } else if (const Screen::Kind kind = Screen::kind_for(*plan.code); kind != Screen::Kind::none) {
        names.emplace_back(kind == Screen::Kind::hadamard ? "Hadamard transform"
                                                          : "order-1 screen");
    }
    names.emplace_back("ordered-statistics search");
    if (plan.hard_decoder) {
        names.insert(names.end() - (is_long(*plan.code) ? 1 : 0), plan.hard_decoder->describe());
    }
    return names;
}

Automatic::Automatic(const Plan& plan, const Kernels& kernels)
    : d_plan(plan),
      d_code(*plan.code),
      d_screen(plan.graphs.empty() ? kernels.search.make_screen(d_code) : nullptr),
      d_bp(plan.graphs.empty() ? nullptr
                               : std::make_unique<Ensemble>(plan, kernels, plan.graphs.size())),
      d_search(d_code, kernels.search, plan.settings.effort),
      d_best(d_code),
      d_guided(d_code),
      d_word(d_code.generator_matrix().limbs()),
      d_llrs(d_code.n())
{
}

void Automatic::decode(const float* soft, size_t frames, const Report& report)
{
    if (d_bp) {
        decode_after_bp(soft, frames, report);
        return;
    }
    screen_and_search(
        d_screen.get(), soft, frames, report, d_best, [&](const float* values) { decide(values); });
}

void Automatic::decode_after_bp(const float* soft, size_t frames, const Report& report)
{
    d_bp->report_clean_frames(soft, frames, report, d_noisy);
    const auto finish = [&](size_t frame, const uint64_t* word, bool valid, size_t iterations) {
        const float* values = soft + frame * d_code.n();
        d_best.start(values, valid ? word : nullptr);
        if (!valid) {
            search_where_bp_points(values);
        }
        decide(values);
        report.write(frame, d_best.verdict(iterations));
    };
    d_bp->run(d_plan.graphs.data(), soft, d_noisy, finish);
}

/*
 * BP that finds no codeword still tells which bits to trust. It overstates that, so what it
 * learnt counts half: with all of it, FT8 and LDPC codes of length 512 lose twice the frames.
 */
void Automatic::search_where_bp_points(const float* soft)
{
    float* llrs = d_llrs.data();
    d_bp->write_llrs(soft, llrs);
    for (size_t j = 0; j < d_code.n(); ++j) {
        llrs[j] += is_erasure(soft[j]) ? 0 : soft[j];
    }
    d_guided.start(llrs);
    d_search.run(llrs, d_guided);
    d_best.take_word(d_guided.verdict(0).word);
}

void Automatic::decide(const float* soft)
{
    if (d_best.limit > 0 && is_long(d_code)) {
        try_algebra();
    }
    if (d_best.limit == 0 || d_search.stands_alone(soft, d_best)) {
        return;
    }
    if (!d_search.run(soft, d_best) && !is_long(d_code)) {
        try_algebra();
    }
}

//! It finds words with many errors among the strong bits, which a search does not reach.
void Automatic::try_algebra()
{
    d_word = d_best.signs();
    if (d_plan.hard_decoder && d_plan.hard_decoder->correct(d_word.data())) {
        d_best.take_word(d_word.data());
    }
}

} // namespace gr::mbbp
