// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/io_signature.h>
#include <gnuradio/mbbp/channel_cc.h>

#include "blocks/channel_settings.h"
#include "blocks/constellation_choice.h"
#include "code/split_mix.h"
#include "sim/noise_level.h"
#include "sim/symbol_channel.h"

#include <boost/thread/thread.hpp>

#include <mutex>
#include <utility>

namespace gr::mbbp {
namespace {

// With no level left, samples still trickle, so that a mapper's change can arrive.
constexpr int idle_samples = 2048;
constexpr int idle_milliseconds = 20;

std::vector<double> checked_levels(const std::vector<double>& ebn0_db)
{
    require_range("the number of levels", ebn0_db.size(), 1, 1000);
    std::for_each(ebn0_db.begin(), ebn0_db.end(), checked_ebn0_db);
    return ebn0_db;
}

double checked_samples_per_symbol(double samples_per_symbol)
{
    if (!(samples_per_symbol >= 1 && samples_per_symbol <= 1e6)) {
        refuse("samples_per_symbol must be from 1 to a million, not ", samples_per_symbol);
    }
    return samples_per_symbol;
}

class SweepingChannelBlock final : public channel_cc
{
public:
    SweepingChannelBlock(const std::vector<double>& ebn0_db,
                         const ChannelSettings& settings,
                         double samples_per_symbol)
        : gr::sync_block("channel_cc",
                         gr::io_signature::make(1, 1, sizeof(gr_complex)),
                         gr::io_signature::make(1, 2, sizeof(gr_complex))),
          d_samples_per_symbol(checked_samples_per_symbol(samples_per_symbol)),
          d_stretch(in_samples(settings.stretch)),
          d_levels(checked_levels(ebn0_db)),
          d_settings(settings),
          d_channel(in_samples(settings.fading), settings.seed),
          d_seeds(~settings.seed)
    {
        require_range("stretch", settings.stretch, margins_in_a_stretch, size_t{ 1 } << 40);
        const pmt::pmt_t port = pmt::intern("finished");
        message_port_register_in(port);
        set_msg_handler(port, [this](const pmt::pmt_t& message) { take_report(message); });
    }

    void set_ebn0_db(const std::vector<double>& ebn0_db) override
    {
        change([&] { d_levels = checked_levels(ebn0_db); });
    }

    void set_code_rate(double code_rate) override
    {
        change([&] { d_settings.code_rate = checked_code_rate(code_rate); });
    }

    void set_constellation(const Samples& points) override { d_choice.request(points); }

    void set_fading(const FadingModel& fading) override
    {
        change([&] {
            d_channel = SymbolChannel(in_samples(fading), d_seeds.next());
            d_settings.fading = fading;
        });
    }

    bool start() override
    {
        change([&] { d_choice.restart(); });
        return gr::sync_block::start();
    }

    int work(int items, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        if (d_phase == Phase::idle) {
            boost::this_thread::sleep(boost::posix_time::milliseconds(idle_milliseconds));
            items = std::min(items, idle_samples);
        }
        const auto* in = static_cast<const Complex*>(inputs[0]);
        auto* out = static_cast<Complex*>(outputs[0]);
        d_unwanted_gains.resize(outputs.size() > 1 ? 0 : items);
        Complex* gains =
            outputs.size() > 1 ? static_cast<Complex*>(outputs[1]) : d_unwanted_gains.data();
        std::vector<gr::tag_t> tags;
        get_tags_in_window(tags, 0, 0, items, d_keys.constellation);

        const std::lock_guard lock(d_mutex);
        if (const auto requested = d_choice.take_request()) {
            adopt(*requested);
        }
        const uint64_t origin = nitems_read(0);
        auto tag = tags.begin();
        for (uint64_t now = origin; now < origin + items;) {
            for (; tag != tags.end() && tag->offset == now; ++tag) {
                if (const auto constellation = d_choice.follow(*tag)) {
                    adopt(*constellation);
                }
            }
            const uint64_t end = std::min(
                { advance(now), tag == tags.end() ? UINT64_MAX : tag->offset, origin + items });
            const size_t first = now - origin;
            d_channel.pass(in + first, end - now, d_noise_variance, out + first, gains + first);
            now = end;
        }
        return items;
    }

private:
    //! The parts of a stretch, in their order, and what follows the last stretch.
    enum class Phase { opening, counted, closing, idle };

    uint64_t in_samples(uint64_t symbols) const
    {
        return std::llround(std::min(static_cast<double>(symbols) * d_samples_per_symbol, 1e18));
    }

    FadingModel in_samples(const FadingModel& fading) const
    {
        fading.check();
        return { fading.k_factor,
                 fading.doppler > 0 ? 1 : in_samples(fading.fade_symbols),
                 fading.doppler / d_samples_per_symbol };
    }

    template <class Change>
    void change(Change make)
    {
        const std::lock_guard lock(d_mutex);
        make();
        d_has_changed = true;
    }

    void adopt(const Constellation& constellation)
    {
        d_has_changed =
            d_has_changed || constellation.points() != d_settings.constellation.points();
        d_settings.constellation = constellation;
    }

    //! A report is a pair of a description and the levels that are finished with it.
    void take_report(const pmt::pmt_t& report)
    {
        const std::lock_guard lock(d_mutex);
        if (!pmt::is_pair(report) || !pmt::is_f64vector(pmt::cdr(report))) {
            d_logger->warn("the port \"finished\" takes only the reports of an error_curve");
        } else if (pmt::equal(pmt::car(report), d_settings.description())) {
            d_finished = pmt::f64vector_elements(pmt::cdr(report));
        }
    }

    //! The first unfinished level from that one on, and round again.
    std::optional<size_t> unfinished_from(size_t first) const
    {
        for (size_t i = first; i < first + d_levels.size(); ++i) {
            const size_t level = i % d_levels.size();
            if (std::count(d_finished.begin(), d_finished.end(), d_levels[level]) == 0) {
                return level;
            }
        }
        return std::nullopt;
    }

    //! Makes the changes that are due at a sample, and returns that at which the next may be.
    uint64_t advance(uint64_t now)
    {
        const uint64_t margin = d_stretch / margins_in_a_stretch;
        if (std::exchange(d_has_changed, false)) {
            d_finished.clear();
            if (now > 0) {
                put_tag(now, d_keys.ebn0_db, pmt::PMT_NIL);
            }
            open(0, now, now > 0 ? margin : 0);
        }
        if (d_phase == Phase::idle || (d_phase == Phase::closing && now == d_due)) {
            d_phase = Phase::idle;
            if (const auto next = unfinished_from(d_level + 1)) {
                open(*next, now, margin);
            }
        } else if (d_phase == Phase::counted && now == d_due) {
            if (unfinished_from(d_level + 1) == d_level) {
                open(d_level, now, 0); // The tags are repeated, for a receiver that locks late.
            } else {
                put_tag(now, d_keys.ebn0_db, pmt::PMT_NIL);
                d_phase = Phase::closing;
                d_due = now + margin;
            }
        }
        if (d_phase == Phase::opening && now == d_due) {
            put_tag(now, d_keys.channel, d_settings.description());
            put_tag(now, d_keys.sweep, pmt::init_f64vector(d_levels.size(), d_levels));
            put_tag(now, d_keys.ebn0_db, pmt::from_double(d_levels[d_level]));
            d_phase = Phase::counted;
            d_due = now + d_stretch - 2 * margin;
        }
        return d_phase == Phase::idle ? UINT64_MAX : d_due;
    }

    void open(size_t level, uint64_t now, uint64_t margin)
    {
        const Constellation& constellation = d_settings.constellation;
        const double message_bits =
            d_settings.code_rate * static_cast<double>(constellation.bits());
        d_level = level;
        d_noise_variance = constellation.mean_power() * d_samples_per_symbol *
                           noise_density(d_levels[level], message_bits);
        d_phase = Phase::opening;
        d_due = now + margin;
        // Behind a matched filter with a gain of 1, the noise is that of a symbol.
        put_tag(
            now, d_keys.noise_variance, pmt::from_double(d_noise_variance / d_samples_per_symbol));
    }

    void put_tag(uint64_t offset, const pmt::pmt_t& key, const pmt::pmt_t& value)
    {
        add_item_tag(0, offset, key, value, alias_pmt());
    }

    const double d_samples_per_symbol;
    const uint64_t d_stretch; // in samples
    const ChannelKeys d_keys;
    ConstellationChoice d_choice;

    std::mutex d_mutex; // for these
    std::vector<double> d_levels;
    std::vector<double> d_finished;
    ChannelSettings d_settings;
    bool d_has_changed = true;
    SymbolChannel d_channel;
    SplitMix d_seeds; // for each new kind of fading

    Phase d_phase = Phase::opening;
    uint64_t d_due = 0; // the sample at which the phase ends
    size_t d_level = 0;
    double d_noise_variance = 0;
    Samples d_unwanted_gains;
};

} // namespace

channel_cc::sptr channel_cc::make(const std::vector<double>& ebn0_db,
                                  double code_rate,
                                  const std::vector<gr_complex>& points,
                                  const FadingModel& fading,
                                  uint64_t seed,
                                  double samples_per_symbol,
                                  uint64_t stretch)
{
    const ChannelSettings settings{
        Constellation::of(points), checked_code_rate(code_rate), fading, seed, stretch
    };
    return gnuradio::make_block_sptr<SweepingChannelBlock>(ebn0_db, settings, samples_per_symbol);
}

} // namespace gr::mbbp
