// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/modem/demapper_kernels.h"

namespace gr::mbbp {

/*!
 * Sums over symbols y, in units of N0, where x is the point sent times the gain and the amplitude.
 * They are expected values, given y. A symbol that is 0 or NaN is left out.
 */
struct Moments {
    Moments& operator+=(const Moments& other);

    double count = 0;
    double power = 0;       //!< of |y|^2
    double correlation = 0; //!< of Re(y conj(x))
    double energy = 0;      //!< of |x|^2
};

/*!
 * Gives the exact LLRs of any constellation's bits, as vector code. The result for a symbol depends
 * neither on the other symbols nor on the instruction set.
 *
 * No LLR is NaN or infinite. Those of a symbol or a gain that is NaN are 0.
 */
class MBBP_API Demapper
{
public:
    //! \throws std::invalid_argument if MBBP_SIMD names no instruction set.
    explicit Demapper(Constellation constellation);

    const Constellation& constellation() const { return d_constellation; }

    //! Writes the LLRs of each symbol's bits, in the order sent.
    void demap(const Received& received, const Level& level, float* llrs) const;

    //! The E-step of the EM algorithm for the level.
    Moments moments(const Received& received, const Level& level) const;

private:
    Constellation d_constellation;
    FactoredConstellation d_factored;
    DemapperKernels d_kernels;
};

} // namespace gr::mbbp
