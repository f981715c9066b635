// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "decode/search/planes.h"
#include "decode/search/screen.h"

namespace gr::mbbp {

//! The vector code of the searches, compiled for one instruction set.
struct SearchKernels {
    //! Null where no kind suits the code.
    std::unique_ptr<Screen> (*make_screen)(const Code& code);

    /*!
     * Gauss-Jordan elimination on independent rows, eight to a plane. Row i's pivot is its
     * first column, so the pivots are the first independent columns.
     */
    void (*eliminate)(Planes& matrix, size_t rows, size_t columns, uint16_t* pivots);

    //! Copies the listed rows of `columns` columns from `first` on, four to a plane.
    void (*regroup)(const Planes& matrix,
                    const std::vector<uint16_t>& rows,
                    size_t first,
                    size_t columns,
                    Planes& nibbles);

    //! Adds to a list of patterns, from the list of those with one flip less.
    void (*lengthen)(const Lengthening& task, PatternList& longer);

    //! Writes cost << 16 | column for each pattern within the allowance, and counts them.
    size_t (*sieve)(const Sieving& task, uint32_t* survivors);
};

//! \param target A Highway target that this processor has.
SearchKernels search_kernels_for(int64_t target);

} // namespace gr::mbbp
