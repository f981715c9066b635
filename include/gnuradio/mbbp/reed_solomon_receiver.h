// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/framing.h>
#include <gnuradio/mbbp/packet_receiver.h>

namespace gr::mbbp {

//! A protocol whose frames have a body that is one Reed-Solomon word, sent highest bit first.
struct ReedSolomonSettings {
    //! It must have a length field, which counts the word's bytes.
    std::shared_ptr<const Framing> framing;

    //! The polynomial of GF(256). The generator's roots are alpha^(root_step i), for check_bytes
    //! values of i from first_root on.
    uint32_t field;
    size_t first_root;
    size_t root_step;
    size_t check_bytes;

    //! The bytes that the sender added to the word, or none. If too few, they repeat.
    std::vector<uint8_t> mask;

    //! Need not be whole. With exactly 1 the samples are the symbols.
    double samples_per_symbol;
};

/*!
 * Makes a receiver that corrects each word with its weakest bytes erased. It gives the message
 * bytes some 100 symbols after the word's end, if they are wrong by a chance below 1e-6.
 *
 * \throws std::invalid_argument
 */
MBBP_API std::unique_ptr<PacketReceiver> make_receiver(const ReedSolomonSettings& settings);

} // namespace gr::mbbp
