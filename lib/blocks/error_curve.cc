// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/io_signature.h>
#include <gnuradio/mbbp/error_curve.h>

#include "blocks/curve_counts.h"
#include "blocks/watched_input.h"
#include "code/refuse.h"
#include "sim/comparer.h"

#include <chrono>
#include <mutex>
#include <utility>

namespace gr::mbbp {
namespace {

constexpr int most_decoders = 32;

//! After so many bits of which none counted, a decoder's input is reported.
constexpr uint64_t uncounted_bits = uint64_t{ 1 } << 22;

/*
 * It takes each input as it comes. The inputs have one source, which an input that waited for
 * another would stop.
 *
 * Comparison is Comparer or Aligner.
 */
template <class Comparison>
class CurveBlock final : public error_curve
{
public:
    CurveBlock(size_t k,
               int decoders,
               uint64_t errors,
               uint64_t frames,
               bool stop_when_done,
               Observer observer)
        : gr::block("error_curve",
                    gr::io_signature::make(1 + decoders, 1 + decoders, sizeof(uint8_t)),
                    gr::io_signature::make(0, 0, 0)),
          d_k(k),
          d_stop_when_done(stop_when_done),
          d_observer(std::move(observer)),
          d_counts(k, decoders, errors, frames),
          d_is_reported(decoders)
    {
        for (int port = 0; port <= decoders; ++port) {
            d_inputs.emplace_back(*this, port);
        }
        message_port_register_out(d_port);
    }

    std::vector<CurvePoint> points() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_counts.points();
    }

    bool is_done() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_counts.is_done();
    }

    void reset() override
    {
        const std::lock_guard lock(d_mutex);
        d_counts.reset();
    }

    bool start() override
    {
        // An unlock empties the buffers too, so the bits in hand would have no match.
        d_comparisons = std::vector<Comparison>(d_inputs.size() - 1, Comparison(d_k));
        d_origins.clear();
        for (WatchedInput& input : d_inputs) {
            input.start();
            d_origins.push_back(input.taken());
        }
        const std::lock_guard lock(d_mutex);
        d_counts.restart_streams();
        return gr::block::start();
    }

    bool stop() override
    {
        report_silence(0);
        tell_observer(true);
        return gr::block::stop();
    }

    void forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required) override
    {
        // Any input wakes the block, whichever it claims to wait for.
        std::fill(ninput_items_required.begin(), ninput_items_required.end(), 0);
        std::optional<size_t> awaited;
        for (size_t port = 0; port < d_inputs.size(); ++port) {
            if (room(port) > 0 && d_inputs[port].has_news()) {
                return;
            }
            awaited = room(port) > 0 && !d_inputs[port].has_ended() ? port : awaited;
        }
        if (awaited) {
            ninput_items_required[*awaited] = d_inputs[*awaited].needed();
        }
    }

    int general_work(int /*noutput_items*/,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& /*output_items*/) override
    {
        std::unique_lock lock(d_mutex);
        for (size_t port = 0; port < d_inputs.size(); ++port) {
            const auto add = [&](const uint8_t* bits, size_t count) { take(port, bits, count); };
            d_inputs[port].template take<uint8_t>(
                input_items[port], ninput_items[port], add, room(port));
        }
        bool have_finished = true;
        for (size_t decoder = 0; decoder < d_comparisons.size(); ++decoder) {
            while (const auto outcome = d_comparisons[decoder].next()) {
                d_counts.add_frame(decoder, *outcome);
            }
            have_finished = have_finished && d_comparisons[decoder].has_finished();
        }
        const std::vector<pmt::pmt_t> reports = d_counts.take_reports();
        const bool ends =
            have_finished || (d_stop_when_done && !reports.empty() && d_counts.is_done());
        lock.unlock();

        for (const pmt::pmt_t& report : reports) {
            message_port_pub(d_port, report);
        }
        if (Clock::now() - d_told > std::chrono::seconds(1)) {
            report_silence(uncounted_bits);
            tell_observer(false);
        }
        return ends ? WORK_DONE : 0;
    }

private:
    using Clock = std::chrono::steady_clock;

    //! A comparison that has finished takes any bits, so that the others can go on.
    size_t room(size_t port) const
    {
        size_t least = INT_MAX;
        for (size_t decoder = 0; decoder < d_comparisons.size(); ++decoder) {
            const Comparison& comparison = d_comparisons[decoder];
            if ((port == 0 || port == 1 + decoder) && !comparison.has_finished()) {
                least = std::min(least, comparison.room(side_of(port)));
            }
        }
        return least;
    }

    static Aligner::Side side_of(size_t port)
    {
        return port == 0 ? Aligner::sent : Aligner::decoded;
    }

    void take(size_t port, const uint8_t* bits, size_t count)
    {
        for (size_t decoder = 0; decoder < d_comparisons.size(); ++decoder) {
            Comparison& comparison = d_comparisons[decoder];
            if ((port == 0 || port == 1 + decoder) && !comparison.has_finished()) {
                comparison.add(side_of(port), bits, count, d_inputs[port].has_ended());
                if (port > 0) {
                    std::vector<gr::tag_t> tags = d_inputs[port].tags(count);
                    for (gr::tag_t& tag : tags) {
                        tag.offset -= d_origins[port];
                    }
                    d_counts.add_tags(decoder, tags);
                }
            }
        }
    }

    void report_silence(uint64_t bits)
    {
        const std::lock_guard lock(d_mutex);
        for (size_t decoder = 0; decoder < d_is_reported.size(); ++decoder) {
            if (!d_is_reported[decoder] && d_inputs[1 + decoder].taken() > bits &&
                !d_counts.has_counted(decoder)) {
                d_is_reported[decoder] = true;
                d_logger->warn("nothing of input {:d} is counted so far. Its bits must match those "
                               "sent and have the tags of a channel_cc, whose stretch must be "
                               "longer than a frame and an interleaver's block",
                               1 + decoder);
            }
        }
    }

    void tell_observer(bool has_stopped)
    {
        d_told = Clock::now();
        try {
            if (d_observer) {
                d_observer(points(), has_stopped);
            }
            d_failure.clear();
        } catch (const std::exception& error) {
            if (std::exchange(d_failure, error.what()) != error.what()) {
                d_logger->error("{:s}", d_failure);
            }
        }
    }

    const size_t d_k;
    const bool d_stop_when_done;
    const Observer d_observer;
    const pmt::pmt_t d_port = pmt::intern("finished");

    mutable std::mutex d_mutex; // for the counts
    CurveCounts d_counts;

    std::vector<WatchedInput> d_inputs;
    std::vector<uint64_t> d_origins; // for each input, the first item that its comparison had
    std::vector<Comparison> d_comparisons;
    std::vector<bool> d_is_reported;
    Clock::time_point d_told = Clock::now();
    std::string d_failure; // the observer's last
};

} // namespace

error_curve::sptr error_curve::make(int k,
                                    int decoders,
                                    uint64_t errors,
                                    uint64_t frames,
                                    bool stop_when_done,
                                    bool align,
                                    Observer observer)
{
    if (k < 1) {
        refuse("k, the bits in a frame, must be at least 1, not ", k);
    }
    if (decoders < 1 || decoders > most_decoders) {
        refuse("a curve takes from 1 to ", most_decoders, " decoders, not ", decoders);
    }
    if (align) {
        return gnuradio::make_block_sptr<CurveBlock<Aligner>>(
            k, decoders, errors, frames, stop_when_done, std::move(observer));
    }
    return gnuradio::make_block_sptr<CurveBlock<Comparer>>(
        k, decoders, errors, frames, stop_when_done, std::move(observer));
}

} // namespace gr::mbbp
