// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/frame_finder.h>

#include "code/refuse.h"
#include "radio/sync/frame_reader.h"

#include <algorithm>

namespace gr::mbbp {
namespace {

// These log odds apply where an inverted sync word marks another kind of frame. The first is the
// most that earlier frames say of the polarity. A frame must reach the second with that and its
// code. The third is the most that a frame which is no codeword says.
constexpr double surest_polarity = 4.5;
constexpr double least_odds = 1;
constexpr double weight_of_a_misfit = 1.5;

// A frame that is due, a few periods after the last, needs less evidence if it is about as strong.
// It must lie within a share of a symbol, and of the time since.
constexpr double evidence_when_due = 4.6;
constexpr double deepest_fade_db = 4;
constexpr double most_periods = 8;
constexpr double timing_tolerance = 0.5;
constexpr double clock_tolerance = 5e-4;

} // namespace

class FrameFinder::Impl
{
public:
    Impl(std::shared_ptr<const Framing> given, double rate)
        : framing(std::move(given)),
          samples_per_symbol(rate),
          d_stream(rate),
          d_reader(*framing, d_stream),
          d_needed(-std::log(framing->false_rate())),
          d_needed_when_due(framing->layout().period > 0 ? std::min(evidence_when_due, d_needed)
                                                         : d_needed),
          d_correlator(
              d_stream, d_reader.sync_words(), d_reader.least_candidate_evidence(d_needed_when_due))
    {
    }

    void push(const float* samples, size_t count, std::vector<Frame>& frames)
    {
        d_stream.push(samples, count);
        advance(false, frames);
        int64_t needed = d_reader.cells_for(earliest_unsettled()).begin;
        for (const Header& header : d_headers) {
            needed = std::min(needed, header.cells.begin);
        }
        d_stream.forget_before(needed - d_stream.cells_per_symbol());
    }

    void advance(bool has_ended, std::vector<Frame>& frames);

    const std::shared_ptr<const Framing> framing;
    const double samples_per_symbol;

private:
    //! A frame that waits for its body.
    struct Header {
        ScoredFrame scored;
        Span body;
        Span cells;
    };

    //! Returns the earliest time that a candidate which is not yet read can have.
    double earliest_to_come() const
    {
        const auto searched = static_cast<double>(d_correlator.searched());
        const auto slack = static_cast<double>(d_stream.cells_per_symbol());
        return (d_candidates.empty() ? searched : d_candidates.front().time) - slack;
    }

    double earliest_unsettled() const
    {
        return std::min(d_best ? d_best->time : INFINITY, earliest_to_come());
    }

    //! Gives out the best frame so far, unless a sync word at `time` would overlap its own.
    void settle(double time, std::vector<Frame>& frames);

    //! Gives out the frames whose bodies end by a cell, in the order that they end.
    void read_bodies(int64_t cell, std::vector<Frame>& frames);

    bool is_due(const SyncCandidate& candidate) const;
    bool is_of_our_kind(const ScoredFrame& scored);

    CellStream d_stream;
    const FrameReader d_reader;
    const double d_needed; // evidence
    const double d_needed_when_due;
    SyncCorrelator d_correlator;
    std::deque<SyncCandidate> d_candidates;
    std::vector<Header> d_headers;
    std::optional<ScoredFrame> d_best;
    std::optional<ScoredFrame> d_last; // the last frame given
    double d_upright = 0;              // the log odds that the signal is not inverted
};

void FrameFinder::Impl::advance(bool has_ended, std::vector<Frame>& frames)
{
    if (d_stream.end() == 0) {
        return;
    }
    d_correlator.scan(d_stream, d_candidates, has_ended);
    while (!d_candidates.empty() &&
           (has_ended || d_reader.cells_for(d_candidates.front().time).end <= d_stream.end())) {
        const SyncCandidate candidate = d_candidates.front();
        settle(candidate.time, frames);
        d_candidates.pop_front();
        auto scored = d_reader.read(candidate, is_due(candidate) ? d_needed_when_due : d_needed);
        if (scored && scored->evidence < d_needed && d_last &&
            scored->frame.snr_db < d_last->frame.snr_db - deepest_fade_db) {
            continue;
        }
        if (scored && (!d_best || scored->evidence > d_best->evidence)) {
            d_best = std::move(scored);
        }
    }
    settle(has_ended ? INFINITY : earliest_to_come(), frames);
    // No header that is still to come has a body that ends so soon.
    read_bodies(has_ended ? INT64_MAX : static_cast<int64_t>(earliest_unsettled()), frames);
}

void FrameFinder::Impl::read_bodies(int64_t cell, std::vector<Frame>& frames)
{
    std::stable_sort(d_headers.begin(), d_headers.end(), [](const Header& a, const Header& b) {
        return a.cells.end < b.cells.end;
    });
    auto header = d_headers.begin();
    for (; header != d_headers.end() && header->cells.end <= cell; ++header) {
        d_reader.read_body(header->scored, header->body);
        frames.push_back(std::move(header->scored.frame));
    }
    d_headers.erase(d_headers.begin(), header);
}

void FrameFinder::Impl::settle(double time, std::vector<Frame>& frames)
{
    const auto length = static_cast<double>(d_reader.sync_words().front().size());
    const double cells = (length - 0.5) * static_cast<double>(d_stream.cells_per_symbol());
    if (d_best && time > d_best->time + cells) {
        if (!framing->layout().inverse_differs || is_of_our_kind(*d_best)) {
            if (framing->layout().length_field) {
                Header& header = d_headers.emplace_back(Header{ *d_best, {}, {} });
                header.body = d_reader.size_body(header.scored.frame);
                FrameFit& fit = header.scored.fit;
                header.cells = fit.set_reach({ fit.window().begin, header.body.end });
            } else {
                frames.push_back(d_best->frame);
            }
            d_last = std::move(d_best);
        }
        d_best.reset();
    }
}

bool FrameFinder::Impl::is_due(const SyncCandidate& candidate) const
{
    if (!d_last || d_last->frame.inverted != candidate.inverted || framing->layout().period == 0) {
        return false;
    }
    const double period = static_cast<double>(framing->layout().period) /
                          static_cast<double>(framing->bits_per_symbol());
    const double symbols =
        (candidate.time - d_last->time) / static_cast<double>(d_stream.cells_per_symbol());
    const double periods = std::clamp(std::round(symbols / period), 1.0, most_periods);
    return std::abs(symbols - periods * period) < timing_tolerance + clock_tolerance * symbols;
}

bool FrameFinder::Impl::is_of_our_kind(const ScoredFrame& scored)
{
    const double sign = scored.frame.inverted ? -1 : 1;
    const bool is_ours = scored.of_code + sign * d_upright >= least_odds;
    d_upright += sign * std::max(scored.of_code, -weight_of_a_misfit);
    d_upright = std::clamp(d_upright, -surest_polarity, surest_polarity);
    return is_ours;
}

FrameFinder::FrameFinder(std::shared_ptr<const Framing> framing, double samples_per_symbol)
{
    if (!framing) {
        refuse("frame sync needs a Framing");
    }
    d_impl = std::make_unique<Impl>(std::move(framing), samples_per_symbol);
}

FrameFinder::~FrameFinder() = default;

std::vector<Frame> FrameFinder::push(const float* samples, size_t count)
{
    std::vector<Frame> frames;
    for (size_t first = 0; first < count; first += CellStream::samples_at_once) {
        d_impl->push(samples + first, std::min(CellStream::samples_at_once, count - first), frames);
    }
    return frames;
}

std::vector<Frame> FrameFinder::finish()
{
    std::vector<Frame> frames;
    d_impl->advance(true, frames);
    reset();
    return frames;
}

void FrameFinder::reset()
{
    d_impl = std::make_unique<Impl>(d_impl->framing, d_impl->samples_per_symbol);
}

} // namespace gr::mbbp
