// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "radio/link/baseband.h"
#include "radio/link/modulator.h"

namespace gr::mbbp {

//! The largest error of the symbol rate that is looked for.
constexpr double max_clock_error = 1.1e-3;

//! The pulse's mean square bandwidth, in (radians a symbol)^2. It sets the Cramer-Rao bound.
constexpr double pulse_curvature =
    two_pi * two_pi * (1.0 / 12 + roll_off * roll_off * (0.25 - 8 / (two_pi * two_pi)));

//! A clock at the nominal rate, fitted to the first symbols of a burst, which are known.
struct KnownTiming {
    SymbolClock clock;
    size_t symbols;
    double snr; //!< Es/N0
};

/*!
 * Fits the clock of a whole burst. The power behind the matched filter has a line at the symbol
 * rate (Oerder and Meyr, 1988), whose phase and frequency give the timing and the clock error
 * with no need of the carrier's phase. No loop is used, so nothing can slip.
 */
SymbolClock estimate_clock(const Baseband& baseband, const KnownTiming& known, size_t symbols);

} // namespace gr::mbbp
