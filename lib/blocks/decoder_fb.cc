// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/io_signature.h>
#include <gnuradio/mbbp/decoder_fb.h>

#include "blocks/word_block.h"
#include "code/refuse.h"

namespace gr::mbbp {
namespace {

// Soft values that the input buffer should offer at once. A default buffer holds a few
// hundred words, and then the slowest frames of each call cost as much as all the rest.
constexpr size_t batch_values = size_t{ 1 } << 18;

class DecoderBlock final : public decoder_fb, public WordBlock
{
public:
    explicit DecoderBlock(std::shared_ptr<const Decoder> decoder)
        : gr::block(
              "decoder_fb",
              gr::io_signature::make(1, 1, sizeof(float)),
              gr::io_signature::makev(1, 3, { sizeof(uint8_t), sizeof(uint8_t), sizeof(int32_t) })),
          WordBlock(decoder->code().n(),
                    { decoder->code().k(), 1, 1 },
                    batch_values / decoder->code().n()),
          d_decoder(std::move(decoder))
    {
    }

private:
    void process(size_t words,
                 const gr_vector_const_void_star& inputs,
                 const gr_vector_void_star& outputs) override
    {
        DecoderOutput output;
        output.message = static_cast<uint8_t*>(outputs[0]);
        output.valid = optional_output<uint8_t>(outputs, 1);
        output.corrected = optional_output<int32_t>(outputs, 2);
        d_decoder->decode(static_cast<const float*>(inputs[0]), words, output);
    }

    std::shared_ptr<const Decoder> d_decoder;
};

} // namespace

decoder_fb::sptr decoder_fb::make(std::shared_ptr<const Decoder> decoder)
{
    if (!decoder) {
        refuse("decoder_fb needs a Decoder");
    }
    return gnuradio::make_block_sptr<DecoderBlock>(std::move(decoder));
}

} // namespace gr::mbbp
