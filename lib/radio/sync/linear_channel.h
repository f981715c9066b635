// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/sync/soft_symbol.h"

namespace gr::mbbp {

/*!
 * A linear model of FSK audio. Each tap of a symbol is a sum of its level, of its neighbours', of
 * the droop that a capacitor leaves after earlier ones, of an offset, and of Gaussian noise.
 *
 * The model is fitted by least squares. The taps are then combined so that the noise is least,
 * which matches the filter to the pulse and to the noise's colour, and what the other symbols are
 * believed to add is taken away.
 */
class LinearChannel
{
public:
    LinearChannel(const SoftSymbol* symbols, size_t count);

    /*!
     * Each symbol counts by its weight. If they tell too little, it returns false and keeps the
     * last fit.
     * \param variance Roughly that of the noise.
     */
    bool fit(const Beliefs& beliefs, const std::vector<float>& weights, double variance);

    //! Returns the number of values that were fitted, over that of the symbols.
    double overfit() const { return d_overfit; }

    //! Returns each symbol's level plus noise, by the beliefs that were fitted.
    std::vector<float> values() const;

    //! Returns the same, if these levels were sent.
    std::vector<float> values(const std::vector<float>& levels);

    //! Returns what a level of 1 adds to its own value, and to those of a long run after it.
    std::vector<float> response() const;

    //! Returns the share of its level that a long run of equal symbols loses.
    double droop() const;

    //! Decides on two-level symbols in turn, each without the droop of those before it.
    std::vector<float> decide_in_turn() const;

private:
    using Row = std::vector<float>;

    void set_terms(const std::vector<float>& means);

    //! Returns the combination of the taps, which has a gain of 1.
    Row combined() const;

    const size_t d_count;
    std::vector<Row> d_taps;
    std::vector<Row> d_terms;
    std::vector<double> d_factors; // of the terms, and then of the taps
    double d_overfit = 0;
};

} // namespace gr::mbbp
