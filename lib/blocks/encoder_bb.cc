// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/io_signature.h>
#include <gnuradio/mbbp/encoder_bb.h>

#include "blocks/word_block.h"
#include "code/refuse.h"

namespace gr::mbbp {
namespace {

class EncoderBlock final : public encoder_bb, public WordBlock
{
public:
    EncoderBlock(std::shared_ptr<const Code> code, const TagKeys& keys)
        : gr::block("encoder_bb",
                    gr::io_signature::make(1, 1, sizeof(uint8_t)),
                    gr::io_signature::make(1, 1, sizeof(uint8_t))),
          WordBlock(code->k(), { code->n() }, keys),
          d_code(std::move(code))
    {
    }

private:
    void process(size_t words,
                 const gr_vector_const_void_star& inputs,
                 const gr_vector_void_star& outputs) override
    {
        d_code->encode(
            static_cast<const uint8_t*>(inputs[0]), words, static_cast<uint8_t*>(outputs[0]));
    }

    std::shared_ptr<const Code> d_code;
};

} // namespace

encoder_bb::sptr encoder_bb::make(std::shared_ptr<const Code> code, const std::string& length_tag)
{
    if (!code) {
        refuse("encoder_bb needs a Code");
    }
    return gnuradio::make_block_sptr<EncoderBlock>(std::move(code), TagKeys{ length_tag });
}

} // namespace gr::mbbp
