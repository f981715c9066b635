// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/frame_finder.h>
#include <gnuradio/mbbp/frame_sync.h>

#include "blocks/finder_block.h"
#include "blocks/metadata.h"

namespace gr::mbbp {
namespace {

pmt::pmt_t pdu_of_frame(const Frame& frame)
{
    pmt::pmt_t metadata = metadata_of({
        { "sample", pmt::from_uint64(frame.sample) },
        { "snr_db", pmt::from_double(frame.snr_db) },
        { "inverted", pmt::from_bool(frame.inverted) },
        { "sync", pmt::from_long(static_cast<long>(frame.sync)) },
    });
    if (!frame.body.empty()) {
        metadata = pmt::dict_add(
            metadata, pmt::intern("body"), pmt::init_f32vector(frame.body.size(), frame.body));
    }
    return pmt::cons(metadata, pmt::init_f32vector(frame.llr.size(), frame.llr));
}

} // namespace

frame_sync::sptr frame_sync::make(std::shared_ptr<const Framing> framing, double samples_per_symbol)
{
    return gnuradio::make_block_sptr<FinderBlock<frame_sync, FrameFinder, pdu_of_frame>>(
        "frame_sync", std::make_unique<FrameFinder>(std::move(framing), samples_per_symbol));
}

} // namespace gr::mbbp
