// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio/sync/fsk_equaliser.h"

#include "radio/sync/error_runs.h"
#include "radio/sync/linear_channel.h"
#include "radio/sync/noise_states.h"

#include <cmath>
#include <numeric>

namespace gr::mbbp {
namespace {

// The rounds end early once the beliefs move by less than this, in the mean square.
constexpr int most_rounds = 6;
constexpr double settled_change = 2e-3;

// A group's noise counts as its own beyond this factor over the usual, which chance gives. Beyond
// the second factor it has no say in what is usual.
constexpr double chance_factor = 1.4;
constexpr double unusual_factor = 2.5;

// These are the log odds that a group is signal, before it is seen.
constexpr double signal_odds = 7;

// A long run must lose this share of its level for the droop to count as deep.
constexpr double deep_droop = 0.3;

constexpr double least_noise = 1e-3;

// Where all the noise is below this variance, a group that fits badly shows that the fit is wrong.
// It keeps its weight.
constexpr double small_noise = 0.15;

// A window gives the LLRs of its new symbols. It has others before them, and a few after.
constexpr size_t window_symbols = 768;
constexpr size_t new_symbols = 480;
constexpr size_t symbols_after = 32;

using Group = std::array<float, group_symbols>;

//! One run of expectation-maximisation.
class Estimate
{
public:
    Estimate(const SoftSymbol* symbols, size_t count, const Constellation& levels)
        : d_levels(&levels),
          d_known(count),
          d_values(count),
          d_variances((count + group_symbols - 1) / group_symbols),
          d_weights(count),
          d_evidence(d_variances.size()),
          d_beliefs{ d_values, d_values }
    {
        for (size_t k = 0; k < count; ++k) {
            if (!std::isnan(symbols[k].value)) {
                d_known[k] = 1;
                d_values[k] = symbols[k].value;
                d_beliefs.means[k] = static_cast<float>(levels.nearest_level(d_values[k]));
                d_beliefs.powers[k] = d_beliefs.means[k] * d_beliefs.means[k];
            }
        }
        revise_beliefs();
    }

    //! Returns whether the channel could be fitted.
    bool refine(LinearChannel& channel)
    {
        for (int round = 0; round < most_rounds; ++round) {
            if (!channel.fit(d_beliefs, d_weights, d_variance)) {
                return round > 0;
            }
            d_values = channel.values();
            d_overfit = channel.overfit();
            if (const double change = revise_beliefs(); change < settled_change) {
                break;
            }
        }
        return true;
    }

    void start_from(std::vector<float> decisions)
    {
        d_beliefs = { std::move(decisions), std::vector<float>(d_values.size(), 1) };
    }

    double evidence() const { return std::accumulate(d_evidence.begin(), d_evidence.end(), 0.0); }

    //! Returns whether some group has far more noise than is usual.
    bool has_misfit() const
    {
        return *std::max_element(d_variances.begin(), d_variances.end()) >
               unusual_factor * d_variance;
    }

    Equalised result() const
    {
        std::vector<float> values = d_values;
        for (size_t k = 0; k < values.size(); ++k) {
            values[k] = is_erased(k) ? NAN : values[k];
        }
        // A fit takes up some of the noise, and its own errors add as much.
        const double variance = d_variance * (1 + 2 * d_overfit);
        return { robust_llrs(values, static_cast<float>(variance), *d_levels),
                 d_evidence,
                 d_variance };
    }

    Equalised result_in_deep_droop(LinearChannel& channel);

private:
    bool is_erased(size_t k) const { return d_known[k] == 0; }

    //! Calls visit(group, its first symbol, the end of its symbols) for each.
    template <class Visit>
    void for_each_group(Visit visit) const
    {
        for (size_t group = 0; group < d_evidence.size(); ++group) {
            const size_t first = group * group_symbols;
            visit(group, first, std::min(first + group_symbols, d_values.size()));
        }
    }

    double presence(size_t group) const
    {
        return 1 / (1 + std::exp(-signal_odds - d_evidence[group])) + 1e-9;
    }

    void fit_noise();

    //! Returns by how much they have moved, in the mean square.
    double revise_beliefs();

    const Constellation* d_levels;
    std::vector<float> d_known; // 0 for an erasure, or else 1
    std::vector<float> d_values;
    std::vector<float> d_variances; // of each group
    std::vector<float> d_weights;
    std::vector<double> d_evidence;
    Beliefs d_beliefs;
    double d_overfit = 0;
    double d_variance = least_noise; // the usual one
};

Equalised Estimate::result_in_deep_droop(LinearChannel& channel)
{
    std::vector<float> signs(d_values.size());
    std::transform(d_values.begin(), d_values.end(), signs.begin(), [](float value) {
        return std::copysign(1.0F, value);
    });
    std::vector<float> errors = channel.values(signs);
    for (size_t k = 0; k < errors.size(); ++k) {
        errors[k] = (errors[k] - signs[k]) * d_weights[k];
    }
    const std::vector<float> costs = weigh_runs(signs, errors, channel.response());
    d_values = channel.values(signs);
    start_from(signs);
    revise_beliefs();

    Equalised equalised = result();
    for (size_t k = 0; k < costs.size(); ++k) {
        const auto of_runs = static_cast<float>(costs[k] / (2 * d_variances[k / group_symbols]));
        equalised.llrs[k] = signs[k] * std::min(std::abs(equalised.llrs[k]), of_runs);
    }
    return equalised;
}

void Estimate::fit_noise()
{
    std::vector<double> residuals;
    for_each_group([&](size_t, size_t first, size_t end) {
        const double sum =
            sum_of(end - first, [&, usual = static_cast<float>(d_variance)](size_t i) {
                const size_t k = first + i;
                const float square =
                    d_values[k] * (d_values[k] - 2 * d_beliefs.means[k]) + d_beliefs.powers[k];
                return is_erased(k) ? usual : square;
            });
        residuals.push_back(sum / static_cast<double>(end - first));
    });
    const double least = *std::min_element(residuals.begin(), residuals.end());
    const double limit = unusual_factor * std::max(d_variance, least);
    double sum = 0;
    double count = 0;
    for_each_group([&](size_t group, size_t first, size_t end) {
        const double weight = residuals[group] <= limit ? presence(group) * (end - first) : 0;
        sum += weight * residuals[group];
        count += weight;
    });
    d_variance = std::max(sum / count, least_noise);
    for (size_t group = 0; group < residuals.size(); ++group) {
        d_variances[group] =
            static_cast<float>(std::max(d_variance, residuals[group] / chance_factor));
    }
}

double Estimate::revise_beliefs()
{
    fit_noise();
    double change = 0;
    double counted = 1e-9;
    for_each_group([&](size_t group, size_t first, size_t end) {
        const float variance = d_variances[group];
        const size_t size = end - first;
        const float* values = &d_values[first];
        const float* known = &d_known[first];
        Group means;
        Group distances; // from the nearest levels
        Group others;    // all levels' likelihoods over the nearest one's
        if (d_levels->size() == 2) {
            for (size_t k = 0; k < size; ++k) {
                means[k] = known[k] * quick_tanh(values[k] * (1 / variance));
                distances[k] = (std::abs(values[k]) - 1) * (std::abs(values[k]) - 1);
                others[k] = (1 + known[k]) / (1 + std::abs(means[k]));
            }
        } else {
            for (size_t k = 0; k < size; ++k) {
                const auto posterior = d_levels->posterior(values[k], { 1, variance });
                means[k] = known[k] * static_cast<float>(posterior.mean.real());
                d_beliefs.powers[first + k] = known[k] * static_cast<float>(posterior.power);
                distances[k] = static_cast<float>(posterior.nearest);
                others[k] = known[k] > 0 ? static_cast<float>(posterior.sum) : 1;
            }
        }
        const auto sum = [&](auto term) {
            return sum_of(size, [&](size_t k) { return known[k] * term(k); });
        };
        const float* before = &d_beliefs.means[first];
        const double moved =
            sum([&](size_t k) { return (means[k] - before[k]) * (means[k] - before[k]); });
        const double power = 1e-9 + sum([&](size_t k) { return values[k] * values[k]; });
        const double distance = sum([&](size_t k) { return distances[k]; });
        const double count = 1e-9 + sum([](size_t) { return 1.0F; });
        std::copy_n(means.begin(), size, &d_beliefs.means[first]);
        const double alphabet = M_LN2 * static_cast<double>(d_levels->bits());
        d_evidence[group] = std::log(std::reduce(
                                others.begin(), others.begin() + size, 1.0F, std::multiplies<>())) -
                            distance / (2 * variance) +
                            count * ((1 + std::log(power / count / variance)) / 2 - alphabet);
        const double weight = presence(group) * std::max(d_variance, small_noise) /
                              std::max<double>(variance, small_noise);
        for (size_t k = first; k < end; ++k) {
            d_weights[k] = d_known[k] * static_cast<float>(weight);
        }
        change += weight * moved;
        counted += weight * count;
    });
    return change / counted;
}

} // namespace

Equalised equalise(const SoftSymbol* symbols, size_t count, const Constellation& levels)
{
    if (count == 0) {
        return { {}, {}, INFINITY };
    }
    LinearChannel channel(symbols, count);
    Estimate estimate(symbols, count, levels);
    if (!estimate.refine(channel) || levels.size() > 2 || channel.droop() < deep_droop) {
        return estimate.result();
    }
    // A long run of equal bits droops to nothing, where the symbols' own signs are no guide.
    if (estimate.has_misfit()) {
        LinearChannel other_channel = channel;
        Estimate other = estimate;
        other.start_from(channel.decide_in_turn());
        if (other.refine(other_channel) && other.evidence() > estimate.evidence()) {
            return other.result_in_deep_droop(other_channel);
        }
    }
    return estimate.result_in_deep_droop(channel);
}

std::vector<BurstEqualiser::Part> BurstEqualiser::push(const SoftSymbols& symbols, bool are_last)
{
    d_symbols.insert(d_symbols.end(), symbols.begin(), symbols.end());
    std::vector<Part> parts;
    while (d_given < d_symbols.size()) {
        const size_t wanted = std::max(d_given + new_symbols + symbols_after, window_symbols);
        if (wanted > d_symbols.size() && !are_last) {
            break;
        }
        const size_t end = std::min(wanted, d_symbols.size());
        const size_t first = end - std::min(end, window_symbols);
        const size_t until = end == d_symbols.size() && are_last ? end : end - symbols_after;
        const Equalised window = equalise(&d_symbols[first], end - first, d_levels);

        Part& part = parts.emplace_back();
        part.llrs.assign(window.llrs.data() + (d_given - first) * d_levels.bits(),
                         window.llrs.data() + (until - first) * d_levels.bits());
        for (; d_given < until; ++d_given) {
            part.times.push_back(d_symbols[d_given].time);
        }
        part.variance = window.variance;
    }
    const size_t spent = are_last ? d_given : d_given - std::min(d_given, window_symbols);
    d_symbols.erase(d_symbols.begin(), d_symbols.begin() + static_cast<ptrdiff_t>(spent));
    d_given -= spent;
    return parts;
}

} // namespace gr::mbbp
