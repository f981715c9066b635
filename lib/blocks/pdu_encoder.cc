// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/io_signature.h>
#include <gnuradio/mbbp/pdu_encoder.h>

#include "blocks/pdu_block.h"

namespace gr::mbbp {
namespace {

std::vector<uint8_t> unpack(const std::vector<uint8_t>& bytes)
{
    std::vector<uint8_t> bits(8 * bytes.size());
    for (size_t i = 0; i < bits.size(); ++i) {
        bits[i] = (bytes[i / 8] >> (7 - i % 8)) & 1U;
    }
    return bits;
}

class PduEncoderBlock final : public pdu_encoder, public PduBlock
{
public:
    PduEncoderBlock(std::shared_ptr<const Code> code, bool packed)
        : gr::block(
              "pdu_encoder", gr::io_signature::make(0, 0, 0), gr::io_signature::make(0, 0, 0)),
          PduBlock(packed),
          d_code(std::move(code))
    {
    }

private:
    void process(const pmt::pmt_t& metadata, const pmt::pmt_t& vector) override
    {
        if (!pmt::is_u8vector(vector)) {
            refuse("its vector must hold bytes");
        }
        std::vector<uint8_t> bits = pmt::u8vector_elements(vector);
        if (d_packed) {
            bits = unpack(bits);
        } else if (const int largest = *std::max_element(bits.begin(), bits.end()); largest > 1) {
            refuse("it has the byte ", largest, ", which is no bit; for whole bytes, set packed");
        }

        const size_t words = (bits.size() + d_code->k() - 1) / d_code->k();
        const auto padding = static_cast<long>(words * d_code->k() - bits.size());
        bits.resize(words * d_code->k());
        std::vector<uint8_t> codewords(words * d_code->n());
        d_code->encode(bits.data(), words, codewords.data());

        send(d_out,
             padding > 0 ? pmt::dict_add(metadata, d_padding_key, pmt::from_long(padding))
                         : pmt::dict_delete(metadata, d_padding_key),
             std::move(codewords));
    }

    const std::shared_ptr<const Code> d_code;
};

} // namespace

pdu_encoder::sptr pdu_encoder::make(std::shared_ptr<const Code> code, bool packed)
{
    if (!code) {
        refuse("pdu_encoder needs a Code");
    }
    return gnuradio::make_block_sptr<PduEncoderBlock>(std::move(code), packed);
}

} // namespace gr::mbbp
