// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/algebraic/galois_field.h"

namespace gr::mbbp {

//! A Reed-Solomon code over GF(256), which may be shortened. A word's first byte is its highest
//! coefficient.
class ReedSolomon
{
public:
    static constexpr size_t longest = 255;

    /*!
     * The generator's roots are alpha^(step i), for `checks` values of i from `first_root` on.
     * \throws std::invalid_argument
     */
    ReedSolomon(uint32_t field, size_t first_root, size_t step, size_t checks);

    size_t checks() const { return d_checks; }

    //! Returns the word's values at the generator's roots.
    std::vector<uint16_t> syndromes(const std::vector<uint8_t>& word) const;

    /*!
     * Corrects t errors besides the erased places, if 2 t + erasures is at most checks(), by the
     * algorithms of Berlekamp and Massey, Chien and Forney. If it fails, it leaves the word alone.
     */
    bool correct(std::vector<uint8_t>& word,
                 const std::vector<uint16_t>& syndromes,
                 const std::vector<size_t>& erased) const;

private:
    using Polynomial = std::vector<uint16_t>; // the lowest coefficient first

    //! Returns the locator of a power of x, raised to a power.
    uint16_t locator(size_t degree, size_t power) const
    {
        return d_field.power(d_step * degree * power);
    }

    uint16_t value_at(const Polynomial& polynomial, uint16_t x) const;
    Polynomial find_locator(const std::vector<uint16_t>& syndromes, Polynomial of_erasures) const;

    const GaloisField d_field;
    const size_t d_first_root;
    const size_t d_step;
    const size_t d_checks;
};

} // namespace gr::mbbp
