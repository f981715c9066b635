// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::mbbp {

/*!
 * A block interleaver for `depth` words of n bits. It sends n rounds, each with one bit of every
 * word. Its order is a format: a later release must keep it.
 *
 * It differs from a plain matrix in two ways. Each word gives its bits in an order of its own, so
 * that a block which is read at a wrong offset holds no codewords. And within each eight words the
 * turns rotate from round to round, or one word would get only the weak bits of QAM's symbols. Two
 * bits of a word are thus at least depth - 7 places apart.
 */
class Interleaver
{
public:
    static constexpr size_t most_bits = size_t{ 1 } << 20;

    //! \throws std::invalid_argument
    Interleaver(size_t n, int depth);

    //! The bits of a block.
    size_t size() const { return d_places.size(); }

    //! For each bit of the words, one word after another, its place among those sent.
    const std::vector<uint32_t>& places() const { return d_places; }

    template <class Item>
    void interleave(const Item* words, Item* sent) const
    {
        for (size_t i = 0; i < size(); ++i) {
            sent[d_places[i]] = words[i];
        }
    }

    template <class Item>
    void deinterleave(const Item* sent, Item* words) const
    {
        for (size_t i = 0; i < size(); ++i) {
            words[i] = sent[d_places[i]];
        }
    }

private:
    std::vector<uint32_t> d_places;
};

} // namespace gr::mbbp
