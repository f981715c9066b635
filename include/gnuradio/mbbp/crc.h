// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/api.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::mbbp {

//! A cyclic redundancy check. Its parameters mean what they do to GNU Radio's digital::crc.
class MBBP_API Crc
{
public:
    static constexpr size_t max_bits = 32;

    /*!
     * \param poly Bit i is the coefficient of x^i. The term x^num_bits is left out.
     * \param initial_value With `input_reflected`, this is the reflected register's.
     * \throws std::invalid_argument
     */
    Crc(size_t num_bits,
        uint32_t poly,
        uint32_t initial_value,
        uint32_t final_xor,
        bool input_reflected,
        bool result_reflected);

    //! The CRC-32 of Ethernet and zlib.
    static const Crc& crc32();

    size_t num_bits() const { return d_num_bits; }

    bool input_reflected() const { return d_input_reflected; }
    bool result_reflected() const { return d_result_reflected; }

    uint32_t compute(const uint8_t* bytes, size_t count) const;

    /*!
     * Writes the num_bits() bits that follow any number of bits, all in the order sent. A byte
     * is sent lowest bit first if the input is reflected, and so is the CRC if the result is.
     */
    void check_bits(const uint8_t* bits, size_t count, uint8_t* checks) const;

    //! Returns what a flip of each of `count` bits, and then of each check bit, adds to the CRC's
    //! register.
    std::vector<uint32_t> syndromes(size_t count) const;

private:
    uint32_t shift_in(uint32_t remainder, uint32_t bit) const;
    uint32_t finish(uint32_t remainder) const;

    // A reflected register lies in the low bits and moves down. Any other lies in the high bits.
    size_t d_num_bits;
    bool d_input_reflected;
    bool d_result_reflected;
    uint32_t d_final_xor;
    uint32_t d_taps = 0;
    uint32_t d_start = 0;
    std::array<uint32_t, 256> d_by_byte{};
};

} // namespace gr::mbbp
