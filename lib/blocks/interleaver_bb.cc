// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/io_signature.h>
#include <gnuradio/mbbp/interleaver_bb.h>

#include "blocks/buffers.h"
#include "blocks/watched_input.h"
#include "code/refuse.h"
#include "radio/interleaver.h"

namespace gr::mbbp {
namespace {

class InterleaverBlock final : public interleaver_bb, public SizedBlock
{
public:
    InterleaverBlock(const Code& code, int depth)
        : gr::block("interleaver_bb",
                    gr::io_signature::make(1, 1, sizeof(uint8_t)),
                    gr::io_signature::make(1, 1, sizeof(uint8_t))),
          d_interleaver(code.n(), depth),
          d_filling(code.mask())
    {
        set_output_multiple(static_cast<int>(d_interleaver.size()));
    }

    void forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required) override
    {
        ninput_items_required[0] = items_to_await(*this, 0, d_interleaver.size());
    }

    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) override
    {
        const auto* in = static_cast<const uint8_t*>(input_items[0]);
        auto* out = static_cast<uint8_t*>(output_items[0]);
        const size_t size = d_interleaver.size();
        const size_t whole = std::min(ninput_items[0], noutput_items) / size * size;
        if (whole == 0 && offers_its_last(*this, 0, ninput_items[0])) {
            std::vector<uint8_t> last(in, in + ninput_items[0]);
            while (last.size() < size) {
                last.push_back(d_filling.get(0, last.size() % d_filling.columns()) ? 1 : 0);
            }
            d_interleaver.interleave(last.data(), out);
            consume_each(ninput_items[0]);
            return static_cast<int>(size);
        }
        for (size_t first = 0; first < whole; first += size) {
            d_interleaver.interleave(in + first, out + first);
        }
        consume_each(static_cast<int>(whole));
        return static_cast<int>(whole);
    }

private:
    const Interleaver d_interleaver;
    const BitMatrix d_filling; // the word of the message 0
};

} // namespace

interleaver_bb::sptr interleaver_bb::make(const std::shared_ptr<const Code>& code, int depth)
{
    if (!code) {
        refuse("interleaver_bb needs a Code");
    }
    return gnuradio::make_block_sptr<InterleaverBlock>(*code, depth);
}

} // namespace gr::mbbp
