// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/io_signature.h>
#include <gnuradio/mbbp/pdu_decoder.h>

#include "blocks/decoder_slot.h"
#include "blocks/pdu_block.h"

#include <numeric>

namespace gr::mbbp {
namespace {

class PduDecoderBlock final : public pdu_decoder, public PduBlock
{
public:
    PduDecoderBlock(std::shared_ptr<const Decoder> decoder, bool packed, bool divert_failed)
        : gr::block(
              "pdu_decoder", gr::io_signature::make(0, 0, 0), gr::io_signature::make(0, 0, 0)),
          PduBlock(packed),
          d_decoder(std::move(decoder)),
          d_divert_failed(divert_failed)
    {
        message_port_register_out(d_failed);
    }

    void set_decoder(std::shared_ptr<const Decoder> decoder) override
    {
        d_decoder.set(std::move(decoder));
    }

private:
    size_t count_words(size_t values) const
    {
        const size_t words = values / d_decoder.n;
        const size_t left_over = values % d_decoder.n;
        // What a packed encoder adds to fill its last byte.
        const bool filler = d_packed && words > 0 && values % 8 == 0 && left_over < 8;
        if (left_over > 0 && !filler) {
            refuse("its ", values, " values are not a whole number of words of ", d_decoder.n);
        }
        return words;
    }

    size_t count_padding(const pmt::pmt_t& metadata) const
    {
        const pmt::pmt_t stated = pmt::dict_ref(metadata, d_padding_key, pmt::from_long(0));
        const long bits = pmt::is_integer(stated) ? pmt::to_long(stated) : -1;
        if (bits < 0 || bits >= static_cast<long>(d_decoder.k)) {
            refuse("its padding_bits must be from 0 to ", d_decoder.k - 1, ", not ", stated);
        }
        return bits;
    }

    void process(const pmt::pmt_t& metadata, const pmt::pmt_t& vector) override
    {
        size_t values = 0;
        const float* soft = soft_values_of(vector, values);
        const size_t words = count_words(values);
        const size_t padding = count_padding(metadata);

        std::vector<uint8_t> bits(words * d_decoder.k);
        std::vector<uint8_t> valid(words);
        std::vector<int32_t> corrected(words);
        std::vector<float> confidence(words);
        DecoderOutput output;
        output.message = bits.data();
        output.valid = valid.data();
        output.corrected = corrected.data();
        output.confidence = confidence.data();
        d_decoder.get()->decode(soft, words, output);
        bits.resize(bits.size() - padding);

        const long failed_words = std::count(valid.begin(), valid.end(), 0);
        const long all_corrected = std::accumulate(corrected.begin(), corrected.end(), 0L);
        const double all_right =
            std::accumulate(confidence.begin(), confidence.end(), 1.0, std::multiplies<>());
        pmt::pmt_t report = pmt::dict_add(metadata, d_corrected_key, pmt::from_long(all_corrected));
        report = pmt::dict_add(report, d_failed_words_key, pmt::from_long(failed_words));
        report = pmt::dict_add(report, d_confidence_key, pmt::from_double(all_right));
        send(d_divert_failed && failed_words > 0 ? d_failed : d_out, report, std::move(bits));
    }

    DecoderSlot d_decoder;
    const bool d_divert_failed;
    const pmt::pmt_t d_failed = pmt::intern("failed");
    const pmt::pmt_t d_corrected_key = pmt::intern("corrected");
    const pmt::pmt_t d_failed_words_key = pmt::intern("failed_words");
    const pmt::pmt_t d_confidence_key = pmt::intern("confidence");
};

} // namespace

pdu_decoder::sptr
pdu_decoder::make(std::shared_ptr<const Decoder> decoder, bool packed, bool divert_failed)
{
    if (!decoder) {
        refuse("pdu_decoder needs a Decoder");
    }
    return gnuradio::make_block_sptr<PduDecoderBlock>(std::move(decoder), packed, divert_failed);
}

} // namespace gr::mbbp
