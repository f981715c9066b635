// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/link.h>

#include <functional>

namespace gr::mbbp {

/*!
 * A packet whose CRC holds.
 *
 * `sample` is that of the strongest ray, or 0 if the burst began before the stream. `snr_db` reads
 * low above 25 dB, or with strong echoes above 12 to 20 dB. `delay_spread` is half the distance of
 * two equal rays. It is rough for rays less than a symbol apart, and 0 if no echo was found.
 */
struct Packet {
    std::vector<uint8_t> data;
    uint64_t sample;         //!< the number of the burst's first sample in the stream
    double snr_db;           //!< Es/N0
    double frequency_offset; //!< in symbol rates
    size_t corrected;        //!< the payload's code bits that arrived with the wrong sign
    double delay_spread = 0; //!< the rms spread of the echoes' delays, in symbols
};

/*!
 * A burst whose header was read, but which gave no packet.
 *
 * Noise can spell a header too, so a burst is reported only if its header is clear. Nine headers in
 * ten are clear at an Es/N0 of -2 dB, and nearly all from -1 dB on.
 */
struct FailedBurst {
    /*!
     * "crc": it was decoded, and the CRC does not hold. "weak": its payload is far too weak for
     * the code, as most are that break off. "overlap": other bursts began within it, and left no
     * time for it.
     */
    std::string reason;

    size_t length; //!< in bytes, as the header has it

    //! Only after "crc" does it have the decoder's best guess for `data`, and its `corrected`.
    Packet guess;
};

/*!
 * Finds and decodes a link's bursts in one stream. A packet comes out once its last symbol is in,
 * and does not depend on how the stream is cut. It serves one thread at a time.
 *
 * Its steps are files of lib/radio/link/. `tones` takes out narrowband interferers. `sync_search`
 * finds sync words, and goes on inside bursts, so that a false or broken one hides nothing.
 * `header_reader` decodes the header, after which 96 known symbols confirm the burst. `timing`,
 * `carrier` and `flat_channel` make LLRs of the payload. While the CRC fails, `burst_decoder` tries
 * dearer methods: an equaliser, turbo iterations and `crc_aided_list`. Turbo iterations need a
 * decoder with soft output. Without echoes they gain next to nothing for BPSK, but save some QPSK
 * packets near threshold.
 *
 * A word of noise takes a decoder a hundred times as long as a true one, and a false header can
 * claim the samples of later bursts. So `work_budget` rations the work. The default decoder first
 * runs at its lowest effort and without bases, and any other algorithm runs on every word at its
 * own speed. Memory does not grow with the stream.
 *
 * These are its limits, beyond those in docs/link.md:
 * - The gain may be from 1e-12 to 1e12, and new for each burst.
 * - A DC offset is tested to 80 dB above the signal. Within a burst it may drift by about the
 *   signal's rms.
 * - Near threshold the phase may walk by 3 degrees rms a symbol, or by 1 degree for QPSK.
 * - At an Es/N0 of 3 dB the frequency may drift by 1e-6 symbol rates in each symbol.
 * - A carrier may be about 40 dB above the signal, and modulated up to a width of about 0.1 symbol
 *   rates. A payload that is chosen to undo the whitening looks like one, and can be lost.
 * - A wide interferer may be 30 dB stronger over a tenth of the payload, or 10 dB stronger over
 *   three tenths.
 * - Of two bursts that overlap, the stronger may be received.
 * - A burst may have 2^26 samples. A link whose longest packet would pass that is refused.
 */
class MBBP_API LinkReceiver
{
public:
    /*!
     * Gets the equalised symbols of each burst that is decoded, rightly or not. They are the
     * constellation's points, whose magnitude is 1, plus noise.
     */
    using SymbolWatcher = std::function<void(const std::vector<std::complex<float>>&)>;

    using FailureWatcher = std::function<void(const FailedBurst&)>;

    explicit LinkReceiver(std::shared_ptr<const Link> link,
                          SymbolWatcher watcher = nullptr,
                          FailureWatcher failure_watcher = nullptr);
    ~LinkReceiver();
    LinkReceiver(const LinkReceiver&) = delete;
    LinkReceiver& operator=(const LinkReceiver&) = delete;

    //! Takes the stream's next samples, and returns the packets that they complete.
    std::vector<Packet> push(const std::complex<float>* samples, size_t count);

    //! Ends the stream, and returns the packets whose bursts were cut short. A new one may follow.
    std::vector<Packet> finish();

private:
    class Impl;
    std::unique_ptr<Impl> d_impl;
};

} // namespace gr::mbbp
