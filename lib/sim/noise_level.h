// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "code/refuse.h"

#include <cmath>

namespace gr::mbbp {

inline double checked_ebn0_db(double ebn0_db)
{
    if (!(std::abs(ebn0_db) <= 200)) {
        refuse("ebn0_db must be from -200 to 200, not ", ebn0_db);
    }
    return ebn0_db;
}

inline double checked_code_rate(double code_rate)
{
    if (!(code_rate > 0 && code_rate <= 1)) {
        refuse("code_rate is k / n, above 0 and at most 1, not ", code_rate);
    }
    return code_rate;
}

//! N0, beside symbols of energy 1 that each carry so many message bits.
inline double noise_density(double ebn0_db, double message_bits)
{
    return 1 / (message_bits * std::pow(10, ebn0_db / 10));
}

} // namespace gr::mbbp
