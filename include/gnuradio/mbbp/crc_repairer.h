// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/crc.h>

#include <optional>
#include <vector>

namespace gr::mbbp {

//! How a packet with a CRC is sent, and how far it may be repaired.
struct RepairSettings {
    /*!
     * The chance that a packet which fails its CRC comes out wrong. By default it is 1e-5. For a
     * CRC of w < 21 bits it is 16 / 2^w, but at most 1e-3.
     */
    std::optional<double> false_rate{};

    //! Whether each byte is sent lowest bit first. By default it is if the CRC's input is
    //! reflected.
    std::optional<bool> lsb_first{};

    //! Whether the CRC is sent lowest byte first. By default it is if its result is reflected.
    std::optional<bool> swap_endianness{};

    //! The bytes at the start that the CRC does not cover.
    size_t skip_header_bytes = 0;
};

struct Repair {
    std::vector<uint8_t>
        bytes; //!< with the CRC, whose last byte may be part full; as received if not valid
    bool valid;
    size_t corrected; //!< the bits that were flipped
    double
        confidence; //!< the probability that a packet which was sent is these bytes; 0 if not valid
};

/*!
 * Decodes a CRC as a code. It flips the likeliest patterns of bits until the CRC holds. It never
 * changes, and threads can share one.
 *
 * false_rate is kept twice over. No more patterns are tried than would let random bits pass that
 * often, whatever the LLRs. And a repair stands only if, by the LLRs, it is that seldom wrong.
 * A packet that is intact is always valid.
 */
class MBBP_API CrcRepairer
{
public:
    //! \throws std::invalid_argument
    CrcRepairer(const Crc& crc, const RepairSettings& settings);

    const Crc& crc() const { return d_crc; }
    double false_rate() const { return d_false_rate; }

    /*!
     * \param llrs Of whole bytes and then of the CRC, in the order sent.
     * \throws std::invalid_argument
     */
    Repair repair(const float* llrs, size_t count) const;

private:
    //! Returns where each bit that the CRC sees lies in a packet, in the order of
    //! Crc::check_bits().
    std::vector<size_t> places(size_t count) const;

    const Crc d_crc;
    const double d_false_rate;
    const bool d_lsb_first;
    const bool d_crc_lsb_first;
    const bool d_swap_endianness;
    const size_t d_skipped; // bits
};

} // namespace gr::mbbp
