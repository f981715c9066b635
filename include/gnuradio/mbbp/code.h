// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/bit_matrix.h>

#include <string>

namespace gr::mbbp {

//! A binary linear code with its systematic encoder. It never changes.
class MBBP_API Code
{
public:
    /*!
     * \param generator k x n, with the identity in its first k columns.
     * \param distance_bound A proven lower bound on the minimum distance. Decoders stop
     *        early by it, so one that is too high costs errors.
     * \throws std::invalid_argument
     */
    explicit Code(BitMatrix generator, size_t distance_bound = 1);

    size_t n() const { return d_generator.columns(); }
    size_t k() const { return d_generator.rows(); }
    size_t distance_bound() const { return d_distance_bound; }

    const BitMatrix& generator_matrix() const { return d_generator; }

    //! (n - k) x n, with the identity in its last n - k columns.
    const BitMatrix& parity_check_matrix() const { return d_parity_check; }

    //! words x k bytes in, words x n bytes out. A byte's lowest bit counts.
    void encode(const uint8_t* messages, size_t words, uint8_t* codewords) const;

    /*!
     * Throws std::invalid_argument, starting with `label`, unless the matrix accepts
     * the words of this code and no others.
     */
    void require_basis(const BitMatrix& basis, const std::string& label) const;

private:
    BitMatrix d_generator;
    BitMatrix d_parity_check;
    size_t d_distance_bound;
};

} // namespace gr::mbbp
