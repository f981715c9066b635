// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>

namespace gr::mbbp {

/*!
 * Told, many times a second, about what part of a search is done, from 0 to 1.
 * It may be empty. To end the search, it throws.
 */
using SearchProgress = std::function<void(double)>;

} // namespace gr::mbbp
