// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/decoder.h>

#include <complex>

namespace gr::mbbp {

enum class Modulation { bpsk, qpsk };

struct LinkSettings {
    size_t samples_per_symbol = 4;

    /*!
     * The largest frequency offset that the receiver looks for, in symbol rates. The sample rate
     * must hold the signal at that offset. Each 0.125 costs about as much time as the first.
     */
    double max_offset = 0.1;

    //! The most packets that the CRC is tried on, for one burst. With 1 the decoder is on its own.
    size_t list_size = 256;

    //! If given, this replaces samples_per_symbol. It need not be a whole number.
    std::optional<double> exact_samples_per_symbol = std::nullopt;

    /*!
     * The work that the receiver may spend on difficult bursts, for each sample, as a multiple of
     * that with which it keeps up with a radio. Infinity lifts the limit.
     */
    double work_limit = 1;

    //! These two choose the format that is sent. A receiver takes every format.
    Modulation modulation = Modulation::bpsk;
    bool pilots = false;

    //! The most times that the receiver learns a burst's channel anew from the decoder's output.
    size_t turbo_iterations = 8;
};

/*!
 * A packet radio link: bursts of shaped BPSK or QPSK, in the formats of docs/burst-format.md. It
 * never changes. A LinkReceiver gives its packets back.
 */
class MBBP_API Link
{
public:
    //! \throws std::invalid_argument
    explicit Link(std::shared_ptr<const Decoder> decoder, const LinkSettings& settings = {});

    const Decoder& decoder() const { return *d_decoder; }
    const LinkSettings& settings() const { return d_settings; }
    double samples_per_symbol() const;

    //! What sees each word first: automatic at effort 0, or any other algorithm as it is.
    const Decoder& first_decoder() const { return *d_first_decoder; }

    //! The length of a packet's burst. \throws std::invalid_argument
    size_t burst_samples(size_t bytes) const;

    //! The length of the longest burst that this link's receiver takes, in any format.
    size_t longest_burst_samples() const;

    //! The burst for 1 to max_packet_bytes bytes. \throws std::invalid_argument
    std::vector<std::complex<float>> transmit(const uint8_t* packet, size_t bytes) const;

private:
    std::shared_ptr<const Decoder> d_decoder;
    std::shared_ptr<const Decoder> d_first_decoder;
    LinkSettings d_settings;
};

} // namespace gr::mbbp
