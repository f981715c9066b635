// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/plan.h"

#include <gnuradio/mbbp/limits.h>

#include "code/bits.h"
#include "code/refuse.h"

#include <algorithm>

namespace gr::mbbp {
namespace {

void require_bases(const Code& code, const std::vector<BitMatrix>& bases)
{
    require_range("the number of bases", bases.size(), 1, max_bases);
    size_t edges = 0;
    for (const BitMatrix& basis : bases) {
        edges += weight(basis.row(0), basis.rows() * basis.limbs());
    }
    if (edges > max_edges) {
        refuse("the bases hold ",
               edges,
               " ones, past the limit of ",
               max_edges,
               "; use fewer bases or fewer rows");
    }
    for (size_t i = 0; i < bases.size(); ++i) {
        code.require_basis(bases[i], "basis " + std::to_string(i));
    }
}

FixedPoint choose_fixed_point(size_t n, size_t bit_degree)
{
    // A posterior is a channel value and one message from each of the bit's checks.
    constexpr size_t room = INT16_MAX - FixedPoint::certain;
    constexpr size_t least_level = 16;
    if (bit_degree > room / least_level) {
        refuse("a bit is in ",
               bit_degree,
               " checks, but min-sum has room for ",
               room / least_level,
               "; use fewer rows or the sum-product rule");
    }
    const size_t message_limit = std::min<size_t>(room / bit_degree, FixedPoint::certain);

    // A word's cost must fit too. A decodable word contradicts less than n / 4 levels.
    const size_t level = std::min({ size_t{ 1023 }, message_limit, 4 * size_t{ INT16_MAX } / n });
    return { static_cast<int16_t>(message_limit), static_cast<int16_t>(level) };
}

} // namespace

Plan::Plan(std::shared_ptr<const Code> shared_code,
           const std::vector<BitMatrix>& bases,
           const DecoderSettings& wanted)
    : code(std::move(shared_code)), settings(wanted)
{
    if (!code) {
        refuse("a decoder needs a code");
    }
    require_range("iterations", settings.iterations, 1, max_iterations);
    require_range("exchange_period", settings.exchange_period, 1, max_iterations);
    require_range("threads", settings.threads, 1, max_threads);
    if (settings.algorithm == Algorithm::bp && bases.size() > 1) {
        refuse("bp takes one basis, not ", bases.size(), "; for more use nx-s or stacked");
    }
    require_bases(*code, bases);

    if (settings.algorithm == Algorithm::stacked) {
        graphs.emplace_back(stack(bases));
    } else {
        graphs = std::vector<TannerGraph>(bases.begin(), bases.end());
    }

    size_t bit_degree = 1;
    for (const TannerGraph& graph : graphs) {
        edges = std::max(edges, graph.edges());
        bit_degree = std::max(bit_degree, graph.max_bit_degree);
    }
    if (settings.algorithm == Algorithm::cascade || settings.rule == Rule::min_sum) {
        fixed_point = choose_fixed_point(code->n(), bit_degree);
    }
}

} // namespace gr::mbbp
