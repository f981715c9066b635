// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/io_signature.h>
#include <gnuradio/mbbp/error_rate_bf.h>

#include "blocks/watched_input.h"
#include "blocks/word_block.h"
#include "code/refuse.h"
#include "sim/aligner.h"

#include <array>
#include <chrono>
#include <limits>
#include <mutex>
#include <utility>

namespace gr::mbbp {
namespace {

double rate(uint64_t errors, uint64_t trials)
{
    return trials == 0 ? std::numeric_limits<double>::quiet_NaN()
                       : static_cast<double>(errors) / static_cast<double>(trials);
}

struct Counts {
    double fer() const { return rate(frame_errors, frames); }
    double ber() const { return rate(bit_errors, bits); }

    uint64_t frames = 0;
    uint64_t frame_errors = 0;
    uint64_t bits = 0;
    uint64_t bit_errors = 0;
};

//! What the two blocks below share.
class ErrorCounter : public error_rate_bf
{
public:
    uint64_t frames() const override { return counts().frames; }
    uint64_t frame_errors() const override { return counts().frame_errors; }
    uint64_t bits() const override { return counts().bits; }
    uint64_t bit_errors() const override { return counts().bit_errors; }
    double fer() const override { return counts().fer(); }
    double ber() const override { return counts().ber(); }

    void reset() override
    {
        const std::lock_guard lock(d_mutex);
        d_counts = {};
    }

protected:
    explicit ErrorCounter(size_t k) : d_k(k) {}

    //! Adds a frame, and writes the running rates as that item of the outputs that are connected.
    void count(uint64_t errors, const gr_vector_void_star& outputs, size_t item)
    {
        d_counts.frames += 1;
        d_counts.frame_errors += errors > 0 ? 1 : 0;
        d_counts.bits += d_k;
        d_counts.bit_errors += errors;
        for (size_t port = 0; port < outputs.size(); ++port) {
            static_cast<float*>(outputs[port])[item] =
                static_cast<float>(port == 0 ? d_counts.ber() : d_counts.fer());
        }
    }

    const size_t d_k;
    mutable std::mutex d_mutex; // for what follows, and for count()
    Counts d_counts;

private:
    Counts counts() const
    {
        const std::lock_guard lock(d_mutex);
        return d_counts;
    }
};

gr::io_signature::sptr two_streams_of_bits()
{
    return gr::io_signature::make(2, 2, sizeof(uint8_t));
}
gr::io_signature::sptr up_to_two_rates() { return gr::io_signature::make(0, 2, sizeof(float)); }

class InStepBlock final : public ErrorCounter, public WordBlock
{
public:
    explicit InStepBlock(size_t k)
        : gr::block("error_rate_bf", two_streams_of_bits(), up_to_two_rates()),
          ErrorCounter(k),
          WordBlock(k, { 1, 1 })
    {
    }

    std::optional<int64_t> delay() const override { return 0; }

private:
    void process(size_t words,
                 const gr_vector_const_void_star& inputs,
                 const gr_vector_void_star& outputs) override
    {
        const auto* sent = static_cast<const uint8_t*>(inputs[0]);
        const auto* received = static_cast<const uint8_t*>(inputs[1]);

        const std::lock_guard lock(d_mutex);
        for (size_t word = 0; word < words; ++word) {
            uint64_t errors = 0;
            for (size_t i = word * d_k; i < (word + 1) * d_k; ++i) {
                errors += (sent[i] ^ received[i]) & 1U;
            }
            count(errors, outputs, word);
        }
    }
};

/*
 * It takes each input as it comes. The two often have one source, which an input that waited for
 * the other would stop.
 */
class AligningBlock final : public ErrorCounter
{
public:
    explicit AligningBlock(size_t k)
        : gr::block("error_rate_bf", two_streams_of_bits(), up_to_two_rates()), ErrorCounter(k)
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    std::optional<int64_t> delay() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_delay;
    }

    bool start() override
    {
        // An unlock empties the buffers too, so the bits in hand would have no match.
        for (WatchedInput& input : d_inputs) {
            input.start();
        }
        d_aligner = std::make_unique<Aligner>(d_k);
        d_last_decoded = Clock::now();
        return gr::block::start();
    }

    void forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required) override
    {
        const bool can_work = d_has_more || can_take(Aligner::sent) || can_take(Aligner::decoded);
        // Either input wakes the block, whichever it claims to wait for.
        const bool waits_for_sent =
            d_aligner->room(Aligner::decoded) == 0 || d_inputs[1].has_ended();
        for (size_t port = 0; port < d_inputs.size(); ++port) {
            const bool waits = !can_work && !is_stalled() && (port == 0) == waits_for_sent;
            ninput_items_required[port] = waits ? d_inputs[port].needed() : 0;
        }
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        if (is_stalled()) {
            d_aligner->skip_sent();
        }
        for (const Aligner::Side side : { Aligner::sent, Aligner::decoded }) {
            WatchedInput& input = d_inputs[side];
            const auto add = [&](const uint8_t* bits, size_t count) {
                d_aligner->add(side, bits, count, input.has_ended());
                if (side == Aligner::decoded && count > 0) {
                    d_last_decoded = Clock::now();
                }
            };
            input.take<uint8_t>(input_items[side], ninput_items[side], add, d_aligner->room(side));
        }
        const size_t frames =
            count_frames(output_items, output_items.empty() ? SIZE_MAX : noutput_items);
        if (frames == 0 && d_aligner->has_finished()) {
            return WORK_DONE;
        }
        return output_items.empty() ? 0 : static_cast<int>(frames);
    }

private:
    using Clock = std::chrono::steady_clock;

    bool can_take(Aligner::Side side) const
    {
        return d_aligner->room(side) > 0 && d_inputs[side].has_news();
    }

    //! Whether the sent bits have filled their room while a receiver without a lock gives nothing.
    bool is_stalled() const
    {
        return !d_has_more && d_aligner->room(Aligner::sent) == 0 && !d_inputs[1].has_news() &&
               Clock::now() - d_last_decoded > std::chrono::seconds(2);
    }

    size_t count_frames(const gr_vector_void_star& outputs, size_t most)
    {
        size_t frames = 0;
        for (; frames < most; ++frames) {
            const auto outcome = d_aligner->next();
            if (!outcome) {
                break;
            }
            const std::lock_guard lock(d_mutex);
            d_counts.frames += outcome->lost_before;
            d_counts.frame_errors += outcome->lost_before;
            d_delay = d_aligner->delay();
            count(outcome->errors, outputs, frames);
        }
        d_has_more = frames == most || d_aligner->has_finished();
        const bool is_overdue = d_aligner->unmatched() > 16'384 || d_aligner->has_finished();
        if (is_overdue && !d_aligner->delay() && !std::exchange(d_warned, true)) {
            d_logger->warn("the decoded bits have matched none of those sent so far, so nothing is "
                           "counted; they may be inverted, or far behind or ahead");
        }
        return frames;
    }

    std::array<WatchedInput, 2> d_inputs{ { { *this, 0 }, { *this, 1 } } };
    std::unique_ptr<Aligner> d_aligner = std::make_unique<Aligner>(d_k);
    std::optional<int64_t> d_delay;
    Clock::time_point d_last_decoded;
    bool d_has_more = false; // to write, with no more input
    bool d_warned = false;
};

} // namespace

error_rate_bf::sptr error_rate_bf::make(int k, bool align)
{
    if (k < 1) {
        refuse("k, the bits in a frame, must be at least 1, not ", k);
    }
    if (align) {
        return gnuradio::make_block_sptr<AligningBlock>(static_cast<size_t>(k));
    }
    return gnuradio::make_block_sptr<InStepBlock>(static_cast<size_t>(k));
}

} // namespace gr::mbbp
