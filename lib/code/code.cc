// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/mbbp/code.h>
#include <gnuradio/mbbp/limits.h>

#include "code/bits.h"
#include "code/refuse.h"

#include <algorithm>
#include <numeric>

namespace gr::mbbp {
namespace {

//! Columns that copy a message bit come first, so that the message is read from them.
std::vector<size_t> message_columns_first(const BitMatrix& generator)
{
    const BitMatrix columns = generator.transposed();
    std::vector<size_t> order(columns.rows());
    std::iota(order.begin(), order.end(), 0);
    std::stable_partition(order.begin(), order.end(), [&](size_t j) {
        return weight(columns.row(j), columns.limbs()) == 1;
    });
    return order;
}

BitMatrix beside_identity(const BitMatrix& matrix)
{
    BitMatrix both(matrix.rows(), matrix.columns() + matrix.rows());
    for (size_t i = 0; i < matrix.rows(); ++i) {
        std::copy_n(matrix.row(i), matrix.limbs(), both.row(i));
        both.set(i, matrix.columns() + i);
    }
    return both;
}

} // namespace

Code::Code(BitMatrix generator, size_t distance_bound, const std::vector<uint8_t>& mask)
    : d_generator(std::move(generator)), d_distance_bound(distance_bound)
{
    require_range("the length n", n(), 2, max_length);
    require_range("the dimension k", k(), 1, n() - 1);
    require_range("the distance bound", distance_bound, 1, n() - k() + 1);
    if (!mask.empty() && mask.size() != n()) {
        refuse("the mask has ", mask.size(), " bits, but the code has length ", n());
    }
    d_mask = mask.empty() ? BitMatrix(1, n()) : BitMatrix(1, n(), mask.data());

    // [G | I] becomes [R | T], where R = T G has the identity in the pivot columns.
    BitMatrix reduced = beside_identity(d_generator);
    const std::vector<size_t> pivots = reduced.reduce(message_columns_first(d_generator));
    if (pivots.size() < k()) {
        refuse("the generator matrix has ", k(), " rows but rank ", pivots.size());
    }

    // A word's bits in the pivot columns, times T, are its message.
    d_message_matrix = BitMatrix(k(), n());
    std::vector<bool> is_pivot(n());
    for (size_t i = 0; i < k(); ++i) {
        is_pivot[pivots[i]] = true;
        for (size_t bit = 0; bit < k(); ++bit) {
            d_message_leads &= d_generator.get(i, bit) == (i == bit);
            if (reduced.get(i, n() + bit)) {
                d_message_matrix.set(bit, pivots[i]);
            }
        }
    }

    // Each other column of R says which of those bits it is the sum of.
    d_parity_check = BitMatrix(n() - k(), n());
    for (size_t j = 0, check = 0; j < n(); ++j) {
        if (is_pivot[j]) {
            continue;
        }
        d_parity_check.set(check, j);
        for (size_t i = 0; i < k(); ++i) {
            if (reduced.get(i, j)) {
                d_parity_check.set(check, pivots[i]);
            }
        }
        ++check;
    }
}

void Code::encode(const uint8_t* messages, size_t words, uint8_t* codewords) const
{
    std::vector<uint64_t> word(d_generator.limbs());
    for (size_t w = 0; w < words; ++w) {
        const uint8_t* message = messages + w * k();
        for (size_t limb = 0; limb < word.size(); ++limb) {
            uint64_t sum = d_mask.row(0)[limb];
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
