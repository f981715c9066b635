// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/decoder.h>

#include "code/refuse.h"
#include "decode/hard/chase.h"
#include "decode/search/automatic.h"
#include "decode/worker.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <mutex>

namespace gr::mbbp {
namespace {

//! How a batch is shared out, in soft values.
struct Portions {
    size_t chunk;            //!< that a worker gets at once, which bounds its memory
    size_t least_per_thread; //!< fewer take less time than starting a thread for them
};

Portions portions_for(const Plan& plan)
{
    // With BP each chunk ends with a few slow frames in half-empty vectors, so small ones
    // cost speed. Without it they keep the threads evenly busy.
    if (!plan.graphs.empty()) {
        return { 1 << 18, 1 << 13 };
    }
    return { 1 << 14, plan.code->n() <= 64 ? size_t{ 1 } << 15 : 1 << 11 };
}

// In frames.
constexpr size_t widest_vector = 32;

size_t divide_up(size_t amount, size_t share) { return (amount + share - 1) / share; }

DecoderOutput from_frame(size_t frame, const Code& code, DecoderOutput output)
{
    const auto skip = [frame](auto*& items, size_t per_frame) {
        items = items != nullptr ? items + frame * per_frame : nullptr;
    };
    skip(output.message, code.k());
    skip(output.codeword, code.n());
    skip(output.valid, 1);
    skip(output.iterations, 1);
    skip(output.corrected, 1);
    skip(output.confidence, 1);
    skip(output.llr, code.n());
    skip(output.message_llr, code.k());
    return output;
}

} // namespace

class Decoder::Impl
{
public:
    explicit Impl(Plan checked_plan) : plan(std::move(checked_plan)), kernels(choose_kernels()) {}

    //! Workers are kept between calls, so that a stream allocates nothing.
    std::unique_ptr<Worker> borrow_worker()
    {
        {
            const std::lock_guard lock(d_mutex);
            if (!d_idle.empty()) {
                std::unique_ptr<Worker> worker = std::move(d_idle.back());
                d_idle.pop_back();
                return worker;
            }
        }
        return std::make_unique<Worker>(plan, kernels);
    }

    void give_back(std::unique_ptr<Worker> worker)
    {
        const std::lock_guard lock(d_mutex);
        d_idle.push_back(std::move(worker));
    }

    const Plan plan;
    const Kernels kernels;

private:
    std::mutex d_mutex;
    std::vector<std::unique_ptr<Worker>> d_idle;
};

Decoder::Decoder(std::shared_ptr<const Code> code,
                 const std::vector<BitMatrix>& bases,
                 const DecoderSettings& settings)
    : d_impl(std::make_unique<Impl>(Plan(std::move(code), bases, settings)))
{
}

Decoder::~Decoder() = default;

const Code& Decoder::code() const { return *d_impl->plan.code; }

const std::string& Decoder::instruction_set() const { return d_impl->kernels.name; }

std::vector<std::string> Decoder::stages() const
{
    const Plan& plan = d_impl->plan;
    switch (plan.settings.algorithm) {
    case Algorithm::automatic:
        return Automatic::stages(plan);
    case Algorithm::osd:
        return { "ordered-statistics search of order " + std::to_string(plan.settings.order) };
    case Algorithm::ml:
        return { "exact ordered-statistics search" };
    case Algorithm::chase:
        return { "flips of " + std::to_string(Chase::test_bits(plan)) + " test bits",
                 plan.hard_decoder->describe() };
    case Algorithm::hard:
        return { plan.hard_decoder->describe() };
    default:
        return { plan.describe_bases() };
    }
}

bool Decoder::gives_soft_output() const
{
    return d_impl->plan.settings.algorithm != Algorithm::hard;
}

void Decoder::decode(const float* soft, size_t frames, const DecoderOutput& output) const
{
    if ((output.llr != nullptr || output.message_llr != nullptr) && !gives_soft_output()) {
        refuse("hard gives no soft output; use auto");
    }
    if (frames == 0) {
        return;
    }
    const size_t n = code().n();
    const size_t values = frames * n;
    const Portions portions = portions_for(d_impl->plan);
    const size_t threads =
        std::clamp<size_t>(values / portions.least_per_thread, 1, d_impl->plan.settings.threads);
    size_t chunk = divide_up(frames, threads * divide_up(values, threads * portions.chunk));
    if (chunk > widest_vector) {
        chunk = divide_up(chunk, widest_vector) * widest_vector;
    }

    // A thread starts on a stretch of its own and then helps the others. Side by side, they
    // would wait on one another for each new page of the output.
    const size_t stretch = divide_up(frames, threads * chunk) * chunk;
    std::vector<std::atomic<size_t>> taken(threads);
    const auto work = [&](size_t own) {
        std::unique_ptr<Worker> worker = d_impl->borrow_worker();
        for (size_t turn = 0; turn < threads; ++turn) {
            const size_t i = (own + turn) % threads;
            const size_t end = std::min(frames, (i + 1) * stretch);
            const auto take = [&] { return i * stretch + taken[i].fetch_add(chunk); };
            for (size_t first = take(); first < end; first = take()) {
                worker->decode(soft + first * n,
                               std::min(chunk, end - first),
                               from_frame(first, code(), output));
            }
        }
        d_impl->give_back(std::move(worker));
    };

    // Where the system has no thread to give, a deferred helper finds the work done.
    std::vector<std::future<void>> helpers;
    for (size_t i = 1; i < threads; ++i) {
        helpers.push_back(std::async(std::launch::async | std::launch::deferred, work, i));
    }
    work(0);
    for (std::future<void>& helper : helpers) {
        helper.get();
    }
}

} // namespace gr::mbbp
