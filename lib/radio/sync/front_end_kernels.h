// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <hwy/base.h>

#include <cstddef>
#include <vector>

namespace gr::mbbp {

//! A sum has so many parts, whatever the width of a vector.
constexpr size_t parts_of_a_sum = 8;

constexpr size_t most_float_lanes = 16;

//! What a clock is judged by. Values are on the scale of the levels.
struct ClockTask {
    std::vector<float> trace; //!< at least three values, a cell apart

    //! These have one size, a multiple of parts_of_a_sum.
    std::vector<float> symbols; //!< each one's number
    std::vector<float> levels;  //!< 0 where it is not known, and NaN for no symbol

    bool has_four_levels;
    bool takes_nearest_cell; //!< in place of a parabola

    //! A value is clipped at the limit. Its fitness at a level is
    //! energy * value^2 - precision * (value - level)^2.
    float limit;
    float energy;
    float precision;
};

//! The front end's inner loops. Their results are the same on every instruction set.
struct FrontEndKernels {
    //! Output i is the sum of taps[j] * input[i + j].
    void (*filter)(const double* input,
                   const std::vector<double>& taps,
                   double* output,
                   size_t count);

    /*!
     * Output i is the correlation of a word with the values i + k * spacing, or NaN if one of those
     * is. The word has a mean of 0 and an energy of 1, and `count` is a multiple of parts_of_a_sum.
     */
    void (*correlate)(const double* values,
                      size_t spacing,
                      const std::vector<double>& word,
                      double* output,
                      size_t count);

    //! Returns the symbols' total fitness, if the start of symbol 0 is at that place of the trace.
    float (*clock_fitness)(const ClockTask& task, float start, float period);

    //! Output j is the sum of weights[k] * own[k] * rows[j][k].
    void (*weighted_products)(const std::vector<float>& weights,
                              const float* own,
                              const float* const* rows,
                              double* output,
                              size_t count);

    //! Replaces each cost by exp(-cost). Their number is a multiple of most_float_lanes.
    void (*exp_of_minus)(std::vector<float>& costs);

    //! Replaces each of the first by the log of its ratio to the second. Their number is as above.
    void (*log_of_ratio)(std::vector<float>& above, const std::vector<float>& below);
};

/*!
 * Returns those for the instruction set that was chosen at the first call.
 * \throws std::invalid_argument
 */
const FrontEndKernels& front_end_kernels();

} // namespace gr::mbbp
