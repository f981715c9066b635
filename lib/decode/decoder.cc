// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/decoder.h>

#include "decode/first_success.h"
#include "decode/kernels.h"
#include "decode/standard.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <mutex>

namespace gr::mbbp {
namespace {

// Soft values that an engine gets at once. This bounds its memory. Each chunk ends with
// a few slow frames in half-empty vectors, so smaller ones cost speed.
constexpr size_t chunk_values = size_t{ 1 } << 18;

// Fewer soft values than this take less time than starting a thread for them.
constexpr size_t least_values_per_thread = size_t{ 1 } << 13;

size_t divide_up(size_t amount, size_t share) { return (amount + share - 1) / share; }

} // namespace

class Decoder::Impl
{
public:
    explicit Impl(Plan checked_plan) : plan(std::move(checked_plan)), kernels(choose_kernels()) {}

    //! Engines are kept between calls, so that a stream allocates nothing.
    std::unique_ptr<Engine> borrow_engine()
    {
        {
            const std::lock_guard lock(d_mutex);
            if (!d_idle.empty()) {
                std::unique_ptr<Engine> engine = std::move(d_idle.back());
                d_idle.pop_back();
                return engine;
            }
        }
        switch (plan.settings.algorithm) {
        case Algorithm::cascade:
            return kernels.make_cascade(plan);
        case Algorithm::nx_s:
            return std::make_unique<Standard>(plan, kernels);
        default:
            return std::make_unique<FirstSuccess>(plan, kernels);
        }
    }

    void give_back(std::unique_ptr<Engine> engine)
    {
        const std::lock_guard lock(d_mutex);
        d_idle.push_back(std::move(engine));
    }

    const Plan plan;
    const Kernels kernels;

private:
    std::mutex d_mutex;
    std::vector<std::unique_ptr<Engine>> d_idle;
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

void Decoder::decode(const float* soft, size_t frames, const DecoderOutput& output) const
{
    if (frames == 0) {
        return;
    }
    const size_t n = code().n();
    const size_t values = frames * n;
    const size_t threads =
        std::clamp<size_t>(values / least_values_per_thread, 1, d_impl->plan.settings.threads);
    const size_t chunk = divide_up(frames, threads * divide_up(values, threads * chunk_values));

    std::atomic<size_t> next{ 0 };
    const auto work = [&] {
        std::unique_ptr<Engine> engine = d_impl->borrow_engine();
        for (size_t first = next.fetch_add(chunk); first < frames; first = next.fetch_add(chunk)) {
            engine->decode(
                soft + first * n, std::min(chunk, frames - first), Report(code(), output, first));
        }
        d_impl->give_back(std::move(engine));
    };

    // Where the system has no thread to give, a deferred helper finds the work done.
    std::vector<std::future<void>> helpers;
    for (size_t i = 1; i < threads; ++i) {
        helpers.push_back(std::async(std::launch::async | std::launch::deferred, work));
    }
    work();
    for (std::future<void>& helper : helpers) {
        helper.get();
    }
}

} // namespace gr::mbbp
