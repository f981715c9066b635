// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/crc.h>

#include "code/refuse.h"

namespace gr::mbbp {
namespace {

uint32_t reflect(uint32_t value, size_t bits)
{
    uint32_t reflected = 0;
    for (size_t i = 0; i < bits; ++i) {
        reflected = reflected << 1 | (value >> i & 1);
    }
    return reflected;
}

} // namespace

Crc::Crc(size_t num_bits,
         uint32_t poly,
         uint32_t initial_value,
         uint32_t final_xor,
         bool input_reflected,
         bool result_reflected)
    : d_num_bits(num_bits),
      d_input_reflected(input_reflected),
      d_result_reflected(result_reflected),
      d_final_xor(final_xor)
{
    require_range("num_bits", num_bits, 1, max_bits);
    const size_t most = UINT32_MAX >> (max_bits - num_bits);
    require_range("poly", poly, 1, most);
    require_range("initial_value", initial_value, 0, most);
    require_range("final_xor", final_xor, 0, most);

    d_taps = input_reflected ? reflect(poly, num_bits) : poly << (max_bits - num_bits);
    d_start = input_reflected ? initial_value : initial_value << (max_bits - num_bits);
    for (uint32_t byte = 0; byte < d_by_byte.size(); ++byte) {
        for (size_t i = 0; i < 8; ++i) {
            d_by_byte[byte] = shift_in(d_by_byte[byte], byte >> (input_reflected ? i : 7 - i));
        }
    }
}

const Crc& Crc::crc32()
{
    static const Crc crc(32, 0x04C11DB7, UINT32_MAX, UINT32_MAX, true, true);
    return crc;
}

uint32_t Crc::compute(const uint8_t* bytes, size_t count) const
{
    uint32_t remainder = d_start;
    for (size_t i = 0; i < count; ++i) {
        remainder = d_input_reflected ? (remainder >> 8) ^ d_by_byte[(remainder ^ bytes[i]) & 0xFF]
                                      : (remainder << 8) ^ d_by_byte[(remainder >> 24) ^ bytes[i]];
    }
    return finish(remainder);
}

void Crc::check_bits(const uint8_t* bits, size_t count, uint8_t* checks) const
{
    uint32_t remainder = d_start;
    for (size_t i = 0; i < count; ++i) {
        remainder = shift_in(remainder, bits[i]);
    }
    const uint32_t value = finish(remainder);
    for (size_t i = 0; i < d_num_bits; ++i) {
        checks[i] = value >> (d_result_reflected ? i : d_num_bits - 1 - i) & 1;
    }
}

std::vector<uint32_t> Crc::syndromes(size_t count) const
{
    // These are the register's bits, in the order that finish() and check_bits() give them.
    std::vector<uint32_t> all(count + d_num_bits);
    for (size_t i = 0; i < d_num_bits; ++i) {
        all[count + i] = d_input_reflected ? 1U << i : 1U << (max_bits - 1 - i);
    }
    uint32_t remainder = shift_in(0, 1);
    for (size_t i = count; i-- > 0; remainder = shift_in(remainder, 0)) {
        all[i] = remainder;
    }
    return all;
}

uint32_t Crc::shift_in(uint32_t remainder, uint32_t bit) const
{
    const uint32_t feedback = ((d_input_reflected ? remainder : remainder >> 31) ^ bit) & 1;
    return (d_input_reflected ? remainder >> 1 : remainder << 1) ^ (feedback * d_taps);
}

uint32_t Crc::finish(uint32_t remainder) const
{
    const uint32_t value = d_input_reflected ? remainder : remainder >> (max_bits - d_num_bits);
    const bool turns = d_input_reflected != d_result_reflected;
    return (turns ? reflect(value, d_num_bits) : value) ^ d_final_xor;
}

} // namespace gr::mbbp
