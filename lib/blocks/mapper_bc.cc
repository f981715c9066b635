// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/io_signature.h>
#include <gnuradio/mbbp/mapper_bc.h>

#include "blocks/slot.h"
#include "blocks/tags.h"
#include "blocks/watched_input.h"

namespace gr::mbbp {
namespace {

class MapperBlock final : public mapper_bc
{
public:
    MapperBlock(const Samples& points, const std::string& length_tag)
        : gr::block("mapper_bc",
                    gr::io_signature::make(1, 1, sizeof(uint8_t)),
                    gr::io_signature::make(1, 1, sizeof(gr_complex))),
          d_constellation("constellation", shared(points)),
          d_length_key(key_or_none(length_tag))
    {
        set_relative_rate(1, d_constellation.get()->bits());
        set_tag_propagation_policy(TPP_DONT);
    }

    void set_constellation(const Samples& points) override { d_constellation.set(shared(points)); }

    bool start() override
    {
        d_announced = nullptr;
        return gr::block::start();
    }

    void forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required) override
    {
        ninput_items_required[0] = items_to_await(*this, 0, d_constellation.get()->bits());
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        const auto* bits = static_cast<const uint8_t*>(input_items[0]);
        auto* symbols = static_cast<gr_complex*>(output_items[0]);
        const std::shared_ptr<const Constellation> constellation = d_constellation.get();
        const size_t width = constellation->bits();

        size_t count = std::min<size_t>(ninput_items[0] / width, noutput_items);
        size_t taken = count * width;
        if (count > 0) {
            constellation->map(bits, count, symbols);
        } else if (offers_its_last(*this, 0, ninput_items[0])) {
            std::array<uint8_t, Constellation::most_bits> last{};
            count = 1;
            taken = ninput_items[0];
            std::copy_n(bits, taken, last.begin());
            constellation->map(last.data(), 1, symbols);
        } else {
            return 0;
        }

        if (d_announced != constellation) {
            d_announced = constellation;
            add_item_tag(
                0, nitems_written(0), d_keys.constellation, points_of(*constellation), alias_pmt());
        }
        forward_tags(taken, width);
        consume_each(static_cast<int>(taken));
        return static_cast<int>(count);
    }

private:
    static std::shared_ptr<const Constellation> shared(const Samples& points)
    {
        return std::make_shared<Constellation>(Constellation::of(points));
    }

    void forward_tags(size_t bits, size_t width)
    {
        std::vector<gr::tag_t> tags;
        get_tags_in_window(tags, 0, 0, bits);
        for (gr::tag_t& tag : tags) {
            const uint64_t bit = tag.offset - nitems_read(0);
            tag.offset = nitems_written(0) + bit / width;
            if (tag.key == d_length_key) {
                tag.value = rescaled_length(tag.value, bit % width, width, 1);
            }
            // An earlier mapper's would mislead the next demapper.
            if (tag.key != d_keys.constellation) {
                add_item_tag(0, tag);
            }
        }
    }

    Slot<Constellation> d_constellation;
    std::shared_ptr<const Constellation> d_announced;
    const pmt::pmt_t d_length_key;
    const ChannelKeys d_keys;
};

} // namespace

mapper_bc::sptr mapper_bc::make(const std::vector<gr_complex>& points,
                                const std::string& length_tag)
{
    return gnuradio::make_block_sptr<MapperBlock>(points, length_tag);
}

} // namespace gr::mbbp
