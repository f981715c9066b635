// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <sstream>
#include <stdexcept>

namespace gr::mbbp {

//! Throws std::invalid_argument, Python's ValueError, with the parts joined as its text.
template <class... Parts>
[[noreturn]] void refuse(const Parts&... parts)
{
    std::ostringstream text;
    (text << ... << parts);
    throw std::invalid_argument(text.str());
}

inline void require_range(const char* name, size_t value, size_t least, size_t most)
{
    if (value < least || value > most) {
        refuse(name, " must be from ", least, " to ", most, ", not ", value);
    }
}

inline void require_chance(const char* name, double value)
{
    if (!(value > 0 && value < 1)) {
        refuse(name, " must be above 0 and below 1, not ", value);
    }
}

} // namespace gr::mbbp
