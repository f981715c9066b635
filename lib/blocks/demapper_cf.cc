// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/io_signature.h>
#include <gnuradio/mbbp/demapper_cf.h>

#include "blocks/buffers.h"
#include "blocks/channel_settings.h"
#include "blocks/constellation_choice.h"
#include "blocks/watched_input.h"
#include "code/refuse.h"
#include "radio/modem/level_estimator.h"

#include <mutex>
#include <utility>

namespace gr::mbbp {
namespace {

// With buffers of the usual size, the scheduler would take longer than the demapping.
constexpr int buffered_symbols = 1 << 16;

std::optional<double> checked_noise(std::optional<double> noise_variance)
{
    if (noise_variance && !(*noise_variance > 0)) {
        refuse("noise_variance must be above 0, or None if it is not known, not ", *noise_variance);
    }
    return noise_variance;
}

class DemapperBlock final : public demapper_cf, public SizedBlock
{
public:
    DemapperBlock(const Samples& points,
                  std::optional<double> noise_variance,
                  bool estimate,
                  const std::string& length_tag)
        : gr::block("demapper_cf",
                    gr::io_signature::make(1, 2, sizeof(gr_complex)),
                    gr::io_signature::make(1, 1, sizeof(float))),
          SizedBlock(buffered_symbols),
          d_estimates(estimate),
          d_length_key(key_or_none(length_tag)),
          d_demapper(Constellation::of(points))
    {
        set_noise_variance(noise_variance);
        set_relative_rate(d_demapper.constellation().bits(), 1);
        set_output_multiple(Constellation::most_bits);
        set_min_output_buffer(
            0, buffered_symbols * static_cast<long>(d_demapper.constellation().bits()));
        set_tag_propagation_policy(TPP_DONT);
    }

    void set_constellation(const Samples& points) override { d_choice.request(points); }

    void set_noise_variance(std::optional<double> noise_variance) override
    {
        if (d_estimates && noise_variance) {
            refuse("the noise is either given or estimated; leave out noise_variance or estimate");
        }
        const std::lock_guard lock(d_mutex);
        d_given_noise = checked_noise(noise_variance);
    }

    double amplitude() const override { return level().amplitude; }
    double noise_variance() const override { return 2 * level().variance; }

    bool start() override
    {
        d_choice.restart();
        d_wanted = 1;
        restart_estimate();
        return SizedBlock::start();
    }

    void forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required) override
    {
        for (unsigned port = 0; port < ninput_items_required.size(); ++port) {
            ninput_items_required[port] = items_to_await(*this, port, d_wanted);
        }
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        const int offered = *std::min_element(ninput_items.begin(), ninput_items.end());
        bool are_last = false;
        for (unsigned port = 0; port < ninput_items.size(); ++port) {
            are_last = are_last || offers_its_last(*this, port, offered);
        }
        const Received all{ static_cast<const Complex*>(input_items[0]),
                            input_items.size() > 1 ? static_cast<const Complex*>(input_items[1])
                                                   : nullptr,
                            static_cast<size_t>(offered) };
        const uint64_t origin = nitems_read(0);
        std::vector<gr::tag_t> tags;
        get_tags_in_window(tags, 0, 0, all.count);

        if (all.gains == nullptr && !d_estimates) {
            warn_of_fading(tags);
        }

        const std::lock_guard lock(d_mutex);
        if (const auto requested = d_choice.take_request()) {
            adopt(*requested);
        }
        d_wanted = 1;
        size_t taken = 0;
        size_t written = 0;
        for (auto next = tags.begin(); taken < all.count;) {
            auto change = next;
            for (; change != tags.end(); ++change) {
                if (change->offset == origin + taken) {
                    follow(*change);
                } else if (is_change(*change)) {
                    break;
                }
            }
            const size_t end = change == tags.end() ? all.count : change->offset - origin;
            const size_t width = d_demapper.constellation().bits();
            const size_t count =
                std::min(settle_level(all.part(taken, end - taken), are_last || end < all.count),
                         (noutput_items - written) / width);
            if (count == 0) {
                break;
            }
            d_demapper.demap(
                all.part(taken, count), d_level, static_cast<float*>(output_items[0]) + written);
            for (; next != tags.end() && next->offset < origin + taken + count; ++next) {
                forward(*next, written + (next->offset - origin - taken) * width);
            }
            d_estimated -= std::min(d_estimated, count);
            taken += count;
            written += count * width;
        }
        consume_each(static_cast<int>(taken));
        return static_cast<int>(written);
    }

private:
    Level level() const
    {
        const std::lock_guard lock(d_mutex);
        return d_level;
    }

    void warn_of_fading(const std::vector<gr::tag_t>& tags)
    {
        for (const gr::tag_t& tag : tags) {
            const auto channel = tag.key == d_keys.channel ? settings_in(tag.value) : std::nullopt;
            if (channel && channel->fading.fades() && !std::exchange(d_has_warned, true)) {
                d_logger->warn("the channel fades, but the input \"gain\" is not connected");
            }
        }
    }

    void restart_estimate()
    {
        d_estimator.restart();
        d_estimated = 0;
    }

    void adopt(const Constellation& constellation)
    {
        if (constellation.points() != d_demapper.constellation().points()) {
            d_demapper = Demapper(constellation);
            restart_estimate();
        }
    }

    bool is_change(const gr::tag_t& tag) const
    {
        return tag.key == d_keys.constellation || tag.key == d_keys.noise_variance;
    }

    //! Does nothing more when it is given the same tag again.
    void follow(const gr::tag_t& tag)
    {
        if (tag.key == d_keys.constellation) {
            if (const auto constellation = d_choice.follow(tag)) {
                adopt(*constellation);
            }
        } else if (tag.key == d_keys.noise_variance) {
            const auto noise = finite_number_in(tag.value);
            if (noise > 0 && noise != d_tagged_noise) {
                d_tagged_noise = noise;
                restart_estimate();
            }
        }
    }

    /*!
     * Sets d_level, and returns for how many of the symbols it holds.
     * \param are_all Whether a change or the end of the stream follows them.
     */
    size_t settle_level(const Received& received, bool are_all)
    {
        if (const auto noise = d_given_noise || d_estimates ? d_given_noise : d_tagged_noise) {
            d_level = { 1, *noise / 2 };
            d_estimated = 0;
            return received.count;
        }
        if (d_estimated == 0 && (are_all || received.count >= LevelEstimator::segment)) {
            d_estimated = std::min(received.count, LevelEstimator::segment);
            d_level = d_estimator.add(d_demapper, received.part(0, d_estimated));
        }
        d_wanted = d_estimated == 0 ? LevelEstimator::segment : 1;
        return std::min(d_estimated, received.count);
    }

    void forward(gr::tag_t tag, size_t item)
    {
        tag.offset = nitems_written(0) + item;
        if (tag.key == d_length_key) {
            tag.value = rescaled_length(tag.value, 0, 1, d_demapper.constellation().bits());
        }
        add_item_tag(0, tag);
    }

    const bool d_estimates;
    const pmt::pmt_t d_length_key;
    const ChannelKeys d_keys;
    ConstellationChoice d_choice;

    mutable std::mutex d_mutex; // for these two
    std::optional<double> d_given_noise;
    Level d_level{ NAN, NAN };

    Demapper d_demapper;
    bool d_has_warned = false;
    std::optional<double> d_tagged_noise;
    LevelEstimator d_estimator;
    size_t d_estimated = 0; // the next symbols, which the estimator has had
    size_t d_wanted = 1;    // the symbols without which there is no work
};

} // namespace

demapper_cf::sptr demapper_cf::make(const std::vector<gr_complex>& points,
                                    std::optional<double> noise_variance,
                                    bool estimate,
                                    const std::string& length_tag)
{
    return gnuradio::make_block_sptr<DemapperBlock>(points, noise_variance, estimate, length_tag);
}

} // namespace gr::mbbp
