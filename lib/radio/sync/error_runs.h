// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <vector>

namespace gr::mbbp {

/*!
 * Weighs the chance that whole runs of two-level symbols are wrong. Where audio droops deeply, each
 * symbol of such a run makes the next look sure, and only the run's ends show the fault.
 *
 * It turns the runs over that fit better so. Then it returns, for each symbol, the least that the
 * squared error would grow if a run with that symbol in it were turned over. A decoder adds
 * up the costs of a run's symbols, so each gets only its share.
 *
 * \param signs The decisions, +1 or -1.
 * \param errors What those leave unexplained of each symbol's value.
 * \param response What a level of 1 adds to its own value and to each later one.
 */
std::vector<float> weigh_runs(std::vector<float>& signs,
                              const std::vector<float>& errors,
                              const std::vector<float>& response);

} // namespace gr::mbbp
