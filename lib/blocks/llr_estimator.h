// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <vector>

namespace gr::mbbp {

/*!
 * Scales BPSK symbols in Gaussian noise to LLRs, by what the earlier symbols say of the
 * level and the noise. The output does not depend on how calls cut the stream.
 */
class LlrEstimator
{
public:
    //! \throws std::invalid_argument
    explicit LlrEstimator(int window) { set_window(window); }

    //! \throws std::invalid_argument
    void set_window(int window);

    void scale(const float* symbols, size_t count, float* llr);

private:
    //! The means of |y| and of y^2, over all symbols up to `span` and fading after that.
    struct Average {
        void add(const Average& recent);
        bool contradicts(const Average& longer) const;
        double gain() const;

        double span = 0;
        double count = 0;
        double magnitude = 0;
        double power = 0;
        //! The sum of the squared weights: 1 / count, until fading brings it to about half that.
        double uncertainty = 0;
    };

    void add(double symbol);

    //! With doubling spans. The last gives the estimate, and the others notice a change.
    std::vector<Average> d_averages;
    //! The symbols since the last estimate.
    Average d_recent;
    double d_gain = 1;
};

} // namespace gr::mbbp
