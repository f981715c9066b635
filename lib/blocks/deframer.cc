// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/deframer.h>

#include "blocks/finder_block.h"
#include "blocks/metadata.h"

namespace gr::mbbp {
namespace {

pmt::pmt_t pdu_of_packet(const ReceivedPacket& packet)
{
    const pmt::pmt_t metadata = metadata_of({
        { "sample", pmt::from_uint64(packet.sample) },
        { "snr_db", pmt::from_double(packet.snr_db) },
    });
    return pmt::cons(with_repair(metadata, packet.corrected, packet.confidence),
                     pmt::init_u8vector(packet.data.size(), packet.data));
}

using DeframerBlock = FinderBlock<deframer, PacketReceiver, pdu_of_packet>;

} // namespace

deframer::sptr deframer::make(const HdlcSettings& settings)
{
    return gnuradio::make_block_sptr<DeframerBlock>("hdlc_deframer", make_receiver(settings));
}

deframer::sptr deframer::make(const ReedSolomonSettings& settings)
{
    return gnuradio::make_block_sptr<DeframerBlock>("reed_solomon_deframer",
                                                    make_receiver(settings));
}

} // namespace gr::mbbp
