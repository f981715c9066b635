// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include "code/refuse.h"

#include <vector>

namespace gr::mbbp {

//! The base of blocks that turn PDUs into PDUs of bits. It logs and drops what they refuse.
class PduBlock : virtual public gr::block
{
protected:
    explicit PduBlock(bool packed) : d_packed(packed)
    {
        message_port_register_in(d_in);
        message_port_register_out(d_out);
        set_msg_handler(d_in, [this](const pmt::pmt_t& message) { receive(message); });

        // The scheduler serves the ports in no set order, so the news that the flowgraph
        // has ended could overtake the last packets.
        set_msg_handler(d_system_port, [this](const pmt::pmt_t& news) {
            while (const pmt::pmt_t message = delete_head_nowait(d_in)) {
                receive(message);
            }
            system_handler(news);
        });
    }

    //! \throws std::invalid_argument
    virtual void process(const pmt::pmt_t& metadata, const pmt::pmt_t& vector) = 0;

    //! Zeros fill the last packed byte.
    void send(const pmt::pmt_t& port, const pmt::pmt_t& metadata, std::vector<uint8_t> bits)
    {
        if (d_packed) {
            std::vector<uint8_t> bytes((bits.size() + 7) / 8);
            for (size_t i = 0; i < bits.size(); ++i) {
                bytes[i / 8] |= bits[i] << (7 - i % 8);
            }
            bits = std::move(bytes);
        }
        message_port_pub(port, pmt::cons(metadata, pmt::init_u8vector(bits.size(), bits)));
    }

    const bool d_packed;
    const pmt::pmt_t d_out = pmt::intern("out");
    const pmt::pmt_t d_padding_key = pmt::intern("padding_bits");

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
            process(pmt::car(message), pmt::cdr(message));
        } catch (const std::exception& error) {
            d_logger->warn("dropped a message: {:s}", error.what());
        }
    }

    const pmt::pmt_t d_in = pmt::intern("in");
};

} // namespace gr::mbbp
