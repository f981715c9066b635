// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/bit_matrix.h>

#include <string>

namespace gr::mbbp {

//! A binary linear code with its encoder. It never changes.
class MBBP_API Code
{
public:
    /*!
     * \param generator k x n, with independent rows.
     * \param distance_bound A proven lower bound on the minimum distance. Decoders stop
     *        early by it, so one that is too high costs errors.
     * \param mask n bits that are added to every word sent, or none.
     * \throws std::invalid_argument
     */
    explicit Code(BitMatrix generator,
                  size_t distance_bound = 1,
                  const std::vector<uint8_t>& mask = {});

    size_t n() const { return d_generator.columns(); }
    size_t k() const { return d_generator.rows(); }
    size_t distance_bound() const { return d_distance_bound; }

    const BitMatrix& generator_matrix() const { return d_generator; }

    //! (n - k) x n. For the generator matrix [I | P] it is [P^T | I].
    const BitMatrix& parity_check_matrix() const { return d_parity_check; }

    //! 1 x n. The matrices describe the words as they are without it.
    const BitMatrix& mask() const { return d_mask; }

    //! k x n. Message bit i is the sum of the word's bits in row i.
    const BitMatrix& message_matrix() const { return d_message_matrix; }

    //! Whether a word starts with its message.
    bool message_leads() const { return d_message_leads; }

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
    BitMatrix d_mask;
    BitMatrix d_message_matrix;
    bool d_message_leads = true;
    size_t d_distance_bound;
};

} // namespace gr::mbbp
