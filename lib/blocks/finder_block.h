// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/io_signature.h>

#include "blocks/stoppable.h"
#include "blocks/watched_input.h"

namespace gr::mbbp {

/*!
 * A block that gives a stream of floats to a finder, such as a FrameFinder, and sends a PDU to the
 * port "out" for each thing that it finds.
 */
template <class Interface, class Finder, auto pdu_of>
class FinderBlock final : public Interface
{
public:
    FinderBlock(const char* name, std::unique_ptr<Finder> finder)
        : gr::block(
              name, gr::io_signature::make(1, 1, sizeof(float)), gr::io_signature::make(0, 0, 0)),
          d_finder(std::move(finder))
    {
        this->message_port_register_out(d_out);
    }

    bool start() override
    {
        if (d_input.start()) {
            d_finder->reset();
        }
        return gr::block::start();
    }

    void forecast(int /*noutput_items*/, gr_vector_int& ninput_items_required) override
    {
        ninput_items_required[0] = d_input.needed();
    }

    int general_work(int /*noutput_items*/,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& /*output_items*/) override
    {
        const auto publish = [this](const auto& found) {
            for (const auto& each : found) {
                this->message_port_pub(d_out, pdu_of(each));
            }
        };
        const Stoppable stoppable;
        d_input.template take<float>(
            input_items[0], ninput_items[0], [&](auto samples, size_t count) {
                publish(d_finder->push(samples, count));
            });
        if (!d_input.has_ended()) {
            return 0;
        }
        publish(d_finder->finish());
        return gr::block::WORK_DONE;
    }

private:
    const std::unique_ptr<Finder> d_finder;
    WatchedInput d_input{ *this, 0 };
    const pmt::pmt_t d_out = pmt::intern("out");
};

} // namespace gr::mbbp
