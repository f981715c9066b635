// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/link_receiver.h>

#include "code/refuse.h"
#include "radio/link/burst_decoder.h"
#include "radio/link/timing.h"

#include <cmath>
#include <list>

namespace gr::mbbp {
namespace {

//! This limit bounds the work. The oldest burst gives way, since so many others cannot all overlap
//! it and leave it whole.
constexpr size_t most_open_bursts = 16;

// A burst is read from `lead` symbols before its first peak to `tail` symbols after its last.
// Little of a pulse is beyond them, and the short tail leaves room for a channel's delay in a
// stream that pauses after each burst.
constexpr double lead = MatchedFilter::reach;
constexpr double tail = 2;

//! Two detections with one header are taken to be one burst if fewer symbols than this part them.
constexpr double farthest_duplicate = sync_symbols;

//! At most this many samples are added to the buffer at once.
constexpr size_t piece = 1 << 14;

// Demodulating and decoding once cost this much, in the units of count_work().
constexpr double work_of_a_symbol = 1000;
constexpr double work_of_a_sample = 40;

// Noise makes a false header once in 1e5 symbols, and a payload three times as often. Above these
// correlations the same is so of 1e8 symbols of noise, and of hardly any payload. A true preamble
// reaches the first at an Es/N0 of about -3 dB.
constexpr double convincing_alone = 0.7;
constexpr double convincing_within_a_burst = 0.8;

//! A second burst must be about as strong as the first to be decoded, unless that has broken off.
//! This match spares 9 in 10 of a payload's false detections, and is reached at an Es/N0 of -5 dB.
constexpr float least_match_within_a_burst = 0.21F;

//! A burst whose header has been read.
struct OpenBurst {
    Preamble preamble;
    BurstLayout layout;
    int64_t begin;
    int64_t end; //!< before its acquisition, the earliest that it can be
    bool is_convincing;
    double rival = 0; //!< the highest correlation of the preambles that have begun within it
    bool may_have_tones = true;
    std::optional<Acquisition> acquisition = std::nullopt;

    bool is_overlapped() const { return rival > (is_convincing ? convincing_within_a_burst : 0); }
};

//! Whether the channel's capacity is far below the code's rate, as after a false header.
bool is_hopeless(const FlatChannel& channel, const BurstLayout& layout)
{
    return !(channel.capacity(layout.constellation()) > 0.7 * layout.payload().bits());
}

uint64_t first_sample(const SymbolClock& clock)
{
    return std::llround(std::max(clock.time_of(-static_cast<double>(pulse_reach)), 0.0));
}

} // namespace

/*
 * The detector never pauses, so no burst can hide another. Each task reads samples up to a stated
 * end, and the task with the earliest end goes first. That makes the order of all work, and so the
 * result, independent of the cuts.
 *
 * The convincing bursts within which no other such begins are disjoint, and so are any bursts
 * within which none at all begins. To demodulate those and decode them once therefore takes a
 * bounded time for each sample. All further work comes out of the budget.
 */
class LinkReceiver::Impl
{
public:
    Impl(std::shared_ptr<const Link> shared_link, SymbolWatcher symbols, FailureWatcher failures)
        : link(std::move(shared_link)),
          watcher(std::move(symbols)),
          failure_watcher(std::move(failures)),
          d_filter(link->samples_per_symbol()),
          d_period(d_filter.samples_per_symbol()),
          d_budget(*link),
          d_detector(d_filter, link->settings().max_offset),
          d_reader(d_filter),
          d_baseband(d_filter)
    {
    }

    void push(const Complex* samples, size_t count, std::vector<Packet>& packets)
    {
        d_stream.append(samples, count);
        run(false, packets);

        int64_t needed = d_detector.begin();
        if (!d_detections.empty()) {
            needed = std::min(needed, d_reader.begin(d_detections.front()));
        }
        // A header may yet move a detection by a fraction of a symbol.
        needed -= static_cast<int64_t>(d_period);
        for (const OpenBurst& burst : d_bursts) {
            needed = std::min(needed, burst.begin);
        }
        d_stream.forget_before(needed);
    }

    void run(bool has_ended, std::vector<Packet>& packets);

    const std::shared_ptr<const Link> link;
    const SymbolWatcher watcher;
    const FailureWatcher failure_watcher;

private:
    void read_header(const Detection& detection);
    void open(Preamble preamble);
    void load(OpenBurst& burst);

    //! Why a burst is not worth demodulating, as a FailedBurst has it, or null.
    const char* reason_to_drop(const OpenBurst& burst);
    bool has_broken_off(const OpenBurst& burst);
    bool is_echo_of_the_last(const Packet& packet, const OpenBurst& burst);

    void acquire_burst(OpenBurst& burst);
    std::optional<Packet> decode(OpenBurst& burst, const Acquisition& acquisition);
    void report(const OpenBurst& burst, const char* reason, Packet guess) const;
    Packet packet_from_preamble(const OpenBurst& burst) const;

    const MatchedFilter d_filter;
    const double d_period;
    WorkBudget d_budget;
    SlidingBuffer<Complex> d_stream;
    BurstDetector d_detector;
    HeaderReader d_reader;
    Baseband d_baseband;
    Equaliser d_equaliser;
    std::vector<Detection> d_detections;
    std::list<OpenBurst> d_bursts;
    std::vector<uint8_t> d_last_packet;
    int64_t d_last_end = 0; // of that packet's burst
};

void LinkReceiver::Impl::run(bool has_ended, std::vector<Packet>& packets)
{
    constexpr int64_t never = INT64_MAX;
    while (true) {
        const auto burst = std::min_element(
            d_bursts.begin(), d_bursts.end(), [](auto& a, auto& b) { return a.end < b.end; });
        const int64_t burst_end = d_bursts.empty() ? never : burst->end;
        const int64_t header_end =
            d_detections.empty() ? never : d_reader.end(d_detections.front());
        const int64_t search_end = d_detector.begin() < d_stream.end() ? d_detector.end() : never;
        const int64_t end = std::min({ burst_end, header_end, search_end });
        if (end == never || (end > d_stream.end() && !has_ended)) {
            return;
        }

        d_budget.advance_to(end);
        if (end == search_end) {
            d_detector.step(d_stream, d_detections);
        } else if (end == header_end) {
            read_header(d_detections.front());
            d_detections.erase(d_detections.begin());
        } else if (const std::optional<Acquisition>& acquisition = burst->acquisition) {
            std::optional<Packet> packet = decode(*burst, *acquisition);
            d_budget.end_burst(packet.has_value());
            if (packet && !is_echo_of_the_last(*packet, *burst)) {
                packets.push_back(std::move(*packet));
            }
            d_bursts.erase(burst);
        } else if (const char* reason = reason_to_drop(*burst)) {
            report(*burst, reason, packet_from_preamble(*burst));
            d_bursts.erase(burst);
        } else {
            acquire_burst(*burst);
        }
    }
}

void LinkReceiver::Impl::read_header(const Detection& detection)
{
    const auto is_convincing = [](const OpenBurst& burst) { return burst.is_convincing; };
    if (detection.match < least_match_within_a_burst &&
        std::any_of(d_bursts.begin(), d_bursts.end(), is_convincing)) {
        return;
    }
    if (const std::optional<Preamble> preamble = d_reader.read(d_stream, detection)) {
        open(*preamble);
    }
}

void LinkReceiver::Impl::open(Preamble preamble)
{
    // Each ray of a burst can give a detection, and the strongest is kept.
    const double time = preamble.detection.time;
    const auto duplicate =
        std::find_if(d_bursts.begin(), d_bursts.end(), [&](const OpenBurst& other) {
            return std::abs(other.preamble.detection.time - time) < farthest_duplicate * d_period &&
                   other.preamble.header == preamble.header;
        });
    if (duplicate != d_bursts.end()) {
        if (duplicate->preamble.level.amplitude >= preamble.level.amplitude) {
            return;
        }
        preamble.correlation = std::max(preamble.correlation, duplicate->preamble.correlation);
        d_bursts.erase(duplicate);
    } else if (d_bursts.size() == most_open_bursts) {
        report(d_bursts.front(), "overlap", packet_from_preamble(d_bursts.front()));
        d_bursts.pop_front();
    }
    double least = convincing_alone;
    for (OpenBurst& other : d_bursts) {
        other.rival = std::max(other.rival, preamble.correlation);
        least = other.is_convincing ? convincing_within_a_burst : least;
    }
    const bool is_convincing = preamble.correlation > least;

    BurstLayout layout(link->decoder().code(), preamble.header);
    const double shortest = layout.symbols() * (1 - max_clock_error);
    d_bursts.push_back({ preamble,
                         std::move(layout),
                         std::llround(time - lead * d_period),
                         std::llround(time + shortest * d_period),
                         is_convincing });
}

void LinkReceiver::Impl::load(OpenBurst& burst)
{
    d_baseband.load(d_stream, burst.begin, burst.end, burst.preamble.detection.frequency);
    burst.may_have_tones = burst.may_have_tones && d_baseband.cancel_tones();
}

const char* LinkReceiver::Impl::reason_to_drop(const OpenBurst& burst)
{
    if (!burst.is_overlapped()) {
        return nullptr;
    }
    const bool may_be_true = burst.is_convincing || burst.preamble.correlation > burst.rival;
    if (!may_be_true || !d_budget.allows(Priority::speculative)) {
        return "overlap";
    }
    return has_broken_off(burst) ? "weak" : nullptr;
}

// The test takes only a few probes of the power, so that bursts that have broken off leave the
// budget to those that they overlap.
bool LinkReceiver::Impl::has_broken_off(const OpenBurst& burst)
{
    constexpr size_t probes = 9;
    std::array<Complex, 24> symbols;
    const Preamble& preamble = burst.preamble;
    const SymbolClock clock{ preamble.detection.time, d_period };
    size_t weak = 0;
    for (size_t i = 1; i <= probes; ++i) {
        const SymbolClock probe = clock.from(i * (burst.layout.symbols() - 32.0) / probes);
        d_baseband.load(d_stream,
                        std::llround(probe.time_of(-lead)),
                        std::llround(probe.time_of(symbols.size() + lead)),
                        preamble.detection.frequency);
        d_baseband.sample(probe, symbols.size(), symbols.data());
        const double power = energy_of(symbols.data(), symbols.size()) / symbols.size();
        weak += power < 0.4 * std::pow(preamble.level.amplitude, 2) ? 1 : 0;
    }
    return 3 * weak >= 2 * probes;
}

// A sender cannot overlap its own burst, so the same packet within it has come by a longer way.
bool LinkReceiver::Impl::is_echo_of_the_last(const Packet& packet, const OpenBurst& burst)
{
    const bool overlaps = burst.preamble.detection.time < d_last_end - sync_symbols * d_period;
    if (overlaps && packet.data == d_last_packet) {
        return true;
    }
    d_last_packet = packet.data;
    d_last_end = burst.end;
    return false;
}

void LinkReceiver::Impl::acquire_burst(OpenBurst& burst)
{
    load(burst);
    Acquisition acquisition = acquire(d_baseband, burst.preamble, burst.layout, d_equaliser);
    burst.end = std::llround(acquisition.clock.time_of(burst.layout.symbols() - 1 + tail));
    burst.acquisition = std::move(acquisition);
}

std::optional<Packet> LinkReceiver::Impl::decode(OpenBurst& burst, const Acquisition& acquisition)
{
    const BurstLayout& layout = burst.layout;
    if (burst.is_overlapped()) {
        const double work = work_of_a_symbol + work_of_a_sample * d_period;
        d_budget.charge(Priority::speculative, work * layout.symbols());
    }
    load(burst);
    Demodulator demodulator(d_baseband, burst.preamble, layout, acquisition, d_equaliser);
    std::vector<FlatChannel> estimates = demodulator.first_estimates();
    const auto hopeless = [&](const FlatChannel& each) { return is_hopeless(each, layout); };
    estimates.erase(std::remove_if(estimates.begin(), estimates.end(), hopeless), estimates.end());
    if (estimates.empty()) {
        report(burst, "weak", packet_from_preamble(burst));
        return std::nullopt;
    }

    const BurstDecoder decoder(*link, d_budget, demodulator, estimates, burst.is_convincing);
    const FlatChannel& channel = decoder.channel();
    if (watcher) {
        watcher(channel.equalised());
    }
    Packet packet{ decoder.payload().data(),
                   first_sample(acquisition.clock),
                   10 * std::log10(demodulator.snr(channel)),
                   burst.preamble.detection.frequency + channel.frequency(),
                   0,
                   demodulator.delay_spread() };
    const std::vector<uint8_t> sent = payload_bits(layout.payload(), packet.data.data());
    const std::vector<float> llrs = decoder.llrs_of(channel);
    for (size_t i = 0; i < sent.size(); ++i) {
        packet.corrected += sign_of(sent[i]) * llrs[i] < 0 ? 1 : 0;
    }
    if (decoder.payload().holds()) {
        return packet;
    }
    report(burst, "crc", std::move(packet));
    return std::nullopt;
}

void LinkReceiver::Impl::report(const OpenBurst& burst, const char* reason, Packet guess) const
{
    if (failure_watcher && burst.is_convincing) {
        failure_watcher({ reason, burst.preamble.header.packet_bytes, std::move(guess) });
    }
}

Packet LinkReceiver::Impl::packet_from_preamble(const OpenBurst& burst) const
{
    const Preamble& preamble = burst.preamble;
    return { {},
             first_sample({ preamble.detection.time, d_period }),
             10 * std::log10(preamble.level.snr()),
             preamble.detection.frequency,
             0 };
}

LinkReceiver::LinkReceiver(std::shared_ptr<const Link> link,
                           SymbolWatcher watcher,
                           FailureWatcher failure_watcher)
{
    if (!link) {
        refuse("a receiver needs a link");
    }
    d_impl =
        std::make_unique<Impl>(std::move(link), std::move(watcher), std::move(failure_watcher));
}

LinkReceiver::~LinkReceiver() = default;

std::vector<Packet> LinkReceiver::push(const std::complex<float>* samples, size_t count)
{
    std::vector<Packet> packets;
    for (size_t first = 0; first < count; first += piece) {
        d_impl->push(samples + first, std::min(piece, count - first), packets);
    }
    return packets;
}

std::vector<Packet> LinkReceiver::finish()
{
    std::vector<Packet> packets;
    d_impl->run(true, packets);
    d_impl = std::make_unique<Impl>(d_impl->link, d_impl->watcher, d_impl->failure_watcher);
    return packets;
}

} // namespace gr::mbbp
