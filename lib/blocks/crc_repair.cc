// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/io_signature.h>
#include <gnuradio/mbbp/crc_repair.h>

#include "blocks/metadata.h"
#include "blocks/pdu_input.h"

namespace gr::mbbp {
namespace {

class CrcRepairBlock final : public crc_repair, public PduInput
{
public:
    CrcRepairBlock(const CrcRepairer& repairer, bool discard_crc)
        : gr::block("crc_repair", gr::io_signature::make(0, 0, 0), gr::io_signature::make(0, 0, 0)),
          d_repairer(repairer),
          d_discarded(discard_crc ? (repairer.crc().num_bits() + 7) / 8 : 0)
    {
        message_port_register_out(d_ok);
        message_port_register_out(d_fail);
    }

private:
    void process(const pmt::pmt_t& metadata, const pmt::pmt_t& vector) override
    {
        size_t count = 0;
        const float* llrs = soft_values_of(vector, count);
        const Repair repair = d_repairer.repair(llrs, count);
        message_port_pub(
            repair.valid ? d_ok : d_fail,
            pmt::cons(with_repair(metadata, repair.corrected, repair.confidence),
                      pmt::init_u8vector(repair.bytes.size() - d_discarded, repair.bytes.data())));
    }

    const CrcRepairer d_repairer;
    const size_t d_discarded; // bytes
    const pmt::pmt_t d_ok = pmt::intern("ok");
    const pmt::pmt_t d_fail = pmt::intern("fail");
};

} // namespace

crc_repair::sptr crc_repair::make(const CrcRepairer& repairer, bool discard_crc)
{
    return gnuradio::make_block_sptr<CrcRepairBlock>(repairer, discard_crc);
}

} // namespace gr::mbbp
