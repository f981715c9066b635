// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/code.h>
#include <gnuradio/mbbp/limits.h>

#include "code/bits.h"
#include "code/refuse.h"

#include <algorithm>

namespace gr::mbbp {

Code::Code(BitMatrix generator, size_t distance_bound)
    : d_generator(std::move(generator)), d_distance_bound(distance_bound)
{
    require_range("the length n", n(), 2, max_length);
    require_range("the dimension k", k(), 1, n() - 1);
    require_range("the distance bound", distance_bound, 1, n() - k() + 1);

    // G = [I | P] gives H = [P^T | I].
    d_parity_check = BitMatrix(n() - k(), n());
    for (size_t i = 0; i < k(); ++i) {
        for (size_t j = 0; j < k(); ++j) {
            if (d_generator.get(i, j) != (i == j)) {
                refuse("the generator matrix must start with the identity; row ", i, " does not");
            }
        }
        for (size_t j = k(); j < n(); ++j) {
            if (d_generator.get(i, j)) {
                d_parity_check.set(j - k(), i);
            }
        }
    }
    for (size_t j = k(); j < n(); ++j) {
        d_parity_check.set(j - k(), j);
    }
}

void Code::encode(const uint8_t* messages, size_t words, uint8_t* codewords) const
{
    std::vector<uint64_t> word(d_generator.limbs());
    for (size_t w = 0; w < words; ++w) {
        const uint8_t* message = messages + w * k();
        for (size_t limb = 0; limb < word.size(); ++limb) {
            uint64_t sum = 0;
            for (size_t i = 0; i < k(); ++i) {
                sum ^= d_generator.row(i)[limb] * (message[i] & 1U);
            }
            word[limb] = sum;
        }
        unpack_bits(word.data(), n(), codewords + w * n());
    }
}

void Code::require_basis(const BitMatrix& basis, const std::string& label) const
{
    if (basis.columns() != n()) {
        refuse(label, " has ", basis.columns(), " columns, but the code has length ", n());
    }
    for (size_t i = 0; i < basis.rows(); ++i) {
        if (!d_generator.annihilates(basis.row(i))) {
            refuse(label,
                   " is not a parity-check matrix of this code: codewords fail its row ",
                   i,
                   " (are its columns in the order sent?)");
        }
    }
    const size_t rank = basis.rank();
    if (rank < n() - k()) {
        refuse(label,
               " has rank ",
               rank,
               ", below n - k = ",
               n() - k(),
               ", so it would accept words outside the code; add independent rows");
    }
}

} // namespace gr::mbbp
