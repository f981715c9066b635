// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/io_signature.h>
#include <gnuradio/mbbp/deinterleaver_ff.h>

#include "blocks/tags.h"
#include "blocks/word_sync_block.h"
#include "code/refuse.h"

namespace gr::mbbp {
namespace {

gr::io_signature::sptr one_soft_stream() { return gr::io_signature::make(1, 1, sizeof(float)); }

class DeinterleaverBlock final : public deinterleaver_ff, public SizedBlock
{
public:
    explicit DeinterleaverBlock(Interleaver interleaver)
        : gr::block("deinterleaver_ff", one_soft_stream(), one_soft_stream()),
          d_interleaver(std::move(interleaver))
    {
        set_output_multiple(static_cast<int>(d_interleaver.size()));
        set_tag_propagation_policy(TPP_DONT);
    }

    void forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required) override
    {
        ninput_items_required[0] = static_cast<int>(d_interleaver.size());
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        const size_t size = d_interleaver.size();
        const size_t whole = std::min(ninput_items[0], noutput_items) / size * size;
        std::vector<gr::tag_t> tags;
        for (size_t first = 0; first < whole; first += size) {
            d_interleaver.deinterleave(static_cast<const float*>(input_items[0]) + first,
                                       static_cast<float*>(output_items[0]) + first);
            get_tags_in_window(tags, 0, first, first + size);
            spread_level_tags(tags, nitems_read(0) + first, size);
            for (gr::tag_t& tag : tags) {
                tag.offset += nitems_written(0) - nitems_read(0);
                add_item_tag(0, tag);
            }
        }
        consume_each(static_cast<int>(whole));
        return static_cast<int>(whole);
    }

private:
    const Interleaver d_interleaver;
};

class AligningDeinterleaverBlock final : public deinterleaver_ff, public WordSyncBlock
{
public:
    AligningDeinterleaverBlock(const std::shared_ptr<const Code>& code, Interleaver interleaver)
        : gr::block("deinterleaver_ff", one_soft_stream(), one_soft_stream()),
          WordSyncBlock(code, std::move(interleaver))
    {
    }
};

} // namespace

deinterleaver_ff::sptr
deinterleaver_ff::make(const std::shared_ptr<const Code>& code, int depth, bool align)
{
    if (!code) {
        refuse("deinterleaver_ff needs a Code");
    }
    Interleaver interleaver(code->n(), depth);
    if (align) {
        return gnuradio::make_block_sptr<AligningDeinterleaverBlock>(code, std::move(interleaver));
    }
    return gnuradio::make_block_sptr<DeinterleaverBlock>(std::move(interleaver));
}

} // namespace gr::mbbp
