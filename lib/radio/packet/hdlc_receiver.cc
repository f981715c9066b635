// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/hdlc_receiver.h>
#include <gnuradio/mbbp/limits.h>

#include "code/refuse.h"
#include "radio/packet/hdlc_frames.h"
#include "radio/sync/burst_tracker.h"
#include "radio/sync/fsk_equaliser.h"
#include "radio/sync/tone_detector.h"

namespace gr::mbbp {
namespace {

const ReceiveFilter symbol_middle{ 3, { 0.5, 0.5 } };

HdlcSettings checked(const HdlcSettings& settings)
{
    require_range("max_length", settings.max_length, 1, max_frame_bytes);
    require_range("min_length", settings.min_length, 1, settings.max_length);
    require_chance("false_rate", settings.false_rate);
    if (const auto& tones = settings.tones) {
        const auto [low, high] = std::minmax(tones->mark, tones->space);
        if (!(low >= 0.5 && high - low >= 0.25 && 2 * high < settings.samples_per_symbol)) {
            refuse("the tones must be at least half the symbol rate, a quarter of it apart, and "
                   "below half the sample rate; in cycles a symbol they are ",
                   tones->mark,
                   " and ",
                   tones->space,
                   ", at ",
                   settings.samples_per_symbol,
                   " samples a symbol");
        }
    }
    return settings;
}

//! The receiver of one stream.
class HdlcStream
{
public:
    explicit HdlcStream(const HdlcSettings& given)
        : settings(checked(given)),
          d_stream(settings.tones ? ToneDetector::outputs_per_symbol : settings.samples_per_symbol),
          d_tracker(d_stream, settings.tones ? d_stream.half_symbol() : d_stream.filters().front()),
          d_equaliser(Constellation::fsk(2))
    {
        if (settings.tones) {
            d_tones.emplace(
                settings.samples_per_symbol, settings.tones->mark, settings.tones->space);
            d_more.assign(2, d_stream);
        }
    }

    void
    push(const float* samples, size_t count, bool has_ended, std::vector<ReceivedPacket>& packets)
    {
        if (d_tones) {
            const ToneDetector::Outputs outputs = d_tones->push(samples, count, has_ended);
            d_stream.push(outputs.difference.data(), outputs.difference.size());
            d_more[0].push(outputs.sum.data(), outputs.sum.size());
            d_more[1].push(outputs.coherent.data(), outputs.coherent.size());
        } else {
            d_stream.push(samples, count);
        }
        while (std::optional<BurstTracker::Part> part = d_tracker.next(has_ended)) {
            add_taps(part->symbols);
            const auto equalised = d_equaliser.push(part->symbols, part->is_last);
            for (const BurstEqualiser::Part& each : equalised) {
                deframe(each, part->is_last && &each == &equalised.back(), packets);
            }
        }
        d_stream.forget_before(d_tracker.needed_from());
        for (CellStream& stream : d_more) {
            stream.forget_before(d_tracker.needed_from());
        }
    }

    const HdlcSettings settings;

private:
    struct Burst {
        HdlcFrames frames;
        SlidingBuffer<double> times;
        SlidingBuffer<float> variances;
    };

    void add_taps(SoftSymbols& symbols) const
    {
        for (size_t i = 0; i < d_more.size() && !symbols.empty(); ++i) {
            const Span cells{ std::llround(symbols.front().time) - 2,
                              std::llround(symbols.back().time) + 3 };
            const Trace trace(d_more[i], symbol_middle, cells);
            for (SoftSymbol& symbol : symbols) {
                symbol.taps[SoftSymbol::most_taps - 1 - i] =
                    static_cast<float>(trace.at(symbol.time));
            }
        }
    }

    void
    deframe(const BurstEqualiser::Part& part, bool is_last, std::vector<ReceivedPacket>& packets)
    {
        Burst& burst = d_burst ? *d_burst : d_burst.emplace(Burst{ HdlcFrames(settings), {}, {} });
        burst.times.append(part.times.data(), part.times.size());
        std::fill_n(burst.variances.extend(part.times.size()), part.times.size(), part.variance);
        for (HdlcFrames::Found& found : burst.frames.push(part.llrs, is_last)) {
            // Bursts may overlap, and so hold a frame twice.
            const int64_t middle = (found.begin + found.end) / 2;
            if (burst.times[middle] > d_given_until) {
                d_given_until = burst.times[found.end];
                packets.push_back({ std::move(found.packet.bytes),
                                    sample_at(burst.times[found.begin]),
                                    -10 * std::log10(2 * burst.variances[middle]),
                                    found.packet.flips,
                                    1 - found.packet.doubt });
            }
        }
        burst.times.forget_before(burst.frames.needed_from());
        burst.variances.forget_before(burst.frames.needed_from());
        if (is_last) {
            d_burst.reset();
        }
    }

    uint64_t sample_at(double time) const
    {
        // The tones' outputs are for a symbol's start, but are sampled as its middle.
        const double symbols =
            time / static_cast<double>(d_stream.cells_per_symbol()) + (d_tones ? 0.5 : 0);
        return static_cast<uint64_t>(
            std::round(std::max(symbols * settings.samples_per_symbol, 0.0)));
    }

    CellStream d_stream;
    std::optional<ToneDetector> d_tones;
    std::vector<CellStream> d_more; // the tones' other outputs
    BurstTracker d_tracker;
    BurstEqualiser d_equaliser;
    std::optional<Burst> d_burst;
    double d_given_until = -INFINITY; // cells
};

class HdlcReceiver final : public PacketReceiver
{
public:
    explicit HdlcReceiver(const HdlcSettings& settings)
        : d_stream(std::make_unique<HdlcStream>(settings))
    {
    }

    std::vector<ReceivedPacket> push(const float* samples, size_t count) override
    {
        std::vector<ReceivedPacket> packets;
        for (size_t first = 0; first < count; first += CellStream::samples_at_once) {
            d_stream->push(samples + first,
                           std::min(CellStream::samples_at_once, count - first),
                           false,
                           packets);
        }
        return packets;
    }

    std::vector<ReceivedPacket> finish() override
    {
        std::vector<ReceivedPacket> packets;
        d_stream->push(nullptr, 0, true, packets);
        reset();
        return packets;
    }

    void reset() override { d_stream = std::make_unique<HdlcStream>(d_stream->settings); }

private:
    std::unique_ptr<HdlcStream> d_stream;
};

} // namespace

std::unique_ptr<PacketReceiver> make_receiver(const HdlcSettings& settings)
{
    return std::make_unique<HdlcReceiver>(settings);
}

} // namespace gr::mbbp
