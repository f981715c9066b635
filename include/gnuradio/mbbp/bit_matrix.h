// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/api.h>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::mbbp {

//! A matrix over GF(2). Column j of a row is bit j % 64 of the row's limb j / 64.
class MBBP_API BitMatrix
{
public:
    BitMatrix() = default;

    //! All zeros.
    BitMatrix(size_t rows, size_t columns);

    //! From rows x columns bytes, row by row. A byte's lowest bit counts.
    BitMatrix(size_t rows, size_t columns, const uint8_t* bits);

    size_t rows() const { return d_rows; }
    size_t columns() const { return d_columns; }
    size_t limbs() const { return d_limbs; }

    //! The limbs of a row. Bits past the last column must stay zero.
    uint64_t* row(size_t i) { return d_data.data() + i * d_limbs; }
    const uint64_t* row(size_t i) const { return d_data.data() + i * d_limbs; }

    bool get(size_t i, size_t j) const { return ((row(i)[j / 64] >> (j % 64)) & 1) != 0; }
    void set(size_t i, size_t j) { row(i)[j / 64] |= uint64_t{ 1 } << (j % 64); }

    //! The columns in which a row has a one, ascending.
    std::vector<uint16_t> support(size_t i) const;

    //! Writes rows x columns bytes, row by row.
    void to_bytes(uint8_t* bits) const;

    BitMatrix transposed() const;

    //! The rows that are no sum of earlier rows.
    std::vector<size_t> independent_rows() const;
    size_t rank() const { return independent_rows().size(); }

    /*!
     * Gauss-Jordan elimination that seeks its pivots in the given order of columns.
     * \return The pivot column of each row that is not zero.
     */
    std::vector<size_t> reduce(const std::vector<size_t>& column_order);

    //! Whether every row meets the packed word in an even number of ones.
    bool annihilates(const uint64_t* word) const;

private:
    size_t d_rows = 0;
    size_t d_columns = 0;
    size_t d_limbs = 0;
    std::vector<uint64_t> d_data;
};

} // namespace gr::mbbp
