// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include "blocks/stoppable.h"
#include "code/refuse.h"

namespace gr::mbbp {

//! The base of blocks that take PDUs on the port "in". It logs and drops what they refuse.
class PduInput : virtual public gr::block
{
protected:
    PduInput()
    {
        message_port_register_in(d_in);
        set_msg_handler(d_in, [this](const pmt::pmt_t& message) { receive(message); });

        // The scheduler serves the ports in no set order, so the news that the flowgraph
        // has ended could overtake the last packets.
        set_msg_handler(d_system_port, [this](const pmt::pmt_t& news) {
            while (const pmt::pmt_t message = delete_head_nowait(d_in)) {
                receive(message);
            }
            hear(news);
        });
    }

    //! \throws std::invalid_argument
    virtual void process(const pmt::pmt_t& metadata, const pmt::pmt_t& vector) = 0;

    //! \throws std::invalid_argument
    static const float* soft_values_of(const pmt::pmt_t& vector, size_t& count)
    {
        if (!pmt::is_f32vector(vector)) {
            refuse("its vector must hold soft values, as 32-bit floats");
        }
        return pmt::f32vector_elements(vector, count);
    }

    //! Gets the scheduler's news, after all the PDUs that came before it.
    virtual void hear(const pmt::pmt_t& news) { system_handler(news); }

private:
    void receive(const pmt::pmt_t& message)
    {
        try {
            if (!pmt::is_pdu(message)) {
                refuse("it is not a PDU, a pair of a dictionary and a vector");
            }
            if (pmt::length(pmt::cdr(message)) == 0) {
                refuse("it is empty");
            }
            const Stoppable stoppable;
            process(pmt::car(message), pmt::cdr(message));
        } catch (const boost::thread_interrupted&) {
            put_back(message);
            throw;
        } catch (const std::exception& error) {
            d_logger->warn("dropped a message: {:s}", error.what());
        }
    }

    //! Makes it the first of those that wait, for when the flowgraph goes on.
    void put_back(const pmt::pmt_t& message)
    {
        const size_t later = nmsgs(d_in);
        insert_tail(d_in, message);
        for (size_t i = 0; i < later; ++i) {
            insert_tail(d_in, delete_head_nowait(d_in));
        }
    }

    const pmt::pmt_t d_in = pmt::intern("in");
};

} // namespace gr::mbbp
