// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::mbbp {

/*!
 * The columns of a bit matrix, laid out so that a vector holds many of them: each plane has
 * one byte of every column. A vector may run past the last column.
 */
class Planes
{
public:
    //! The widest vector.
    static constexpr size_t line = 64;

    Planes(size_t planes, size_t columns)
        : d_planes(planes), d_stride((columns / line + 2) * line), d_lines(planes * d_stride / line)
    {
    }

    size_t size() const { return d_planes; }
    size_t stride() const { return d_stride; }

    uint8_t* operator[](size_t plane)
    {
        return reinterpret_cast<uint8_t*>(d_lines.data()) + plane * d_stride;
    }
    const uint8_t* operator[](size_t plane) const
    {
        return reinterpret_cast<const uint8_t*>(d_lines.data()) + plane * d_stride;
    }

private:
    struct alignas(line) Line {
        std::array<uint8_t, line> bytes;
    };

    size_t d_planes;
    size_t d_stride;
    std::vector<Line> d_lines;
};

//! The sieve adds up this many planes of four checks in one byte.
constexpr size_t group_planes = 8;
constexpr size_t group_checks = 4 * group_planes;

//! Patterns of flips, one to a column: the checks that each turns over, and its own cost.
struct PatternList {
    PatternList(size_t groups, size_t patterns)
        : nibbles(groups * group_planes, patterns), costs(1, patterns)
    {
    }

    Planes nibbles;
    Planes costs;
};

//! For each bit b from `from` to `to`: the first counts[b] shorter patterns, with b added.
struct Lengthening {
    const PatternList& singles;
    const PatternList& shorter;
    size_t planes;
    size_t from;
    size_t to;
    const uint16_t* counts;
    size_t first_column; //!< at which the new patterns go
};

//! What each of the 16 values of a nibble costs.
using NibbleCosts = std::array<uint8_t, 16>;

//! The patterns of a list to try on top of one syndrome.
struct Sieving {
    const PatternList& list;
    size_t begin;
    size_t end;
    const NibbleCosts* costs; //!< for each plane
    const uint8_t* syndrome;  //!< a nibble for each plane
    size_t groups;            //!< of planes to add up
    uint32_t allowance;       //!< dearer patterns are dropped
};

} // namespace gr::mbbp
