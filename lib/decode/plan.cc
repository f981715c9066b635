// SPDX-License-Identifier: GPL-3.0-or-later
#include "decode/plan.h"

#include <gnuradio/mbbp/limits.h>

#include "code/bits.h"
#include "code/refuse.h"
#include "decode/hard/berlekamp.h"
#include "decode/search/osd.h"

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
    require_range("effort", settings.effort, 0, max_effort);
    require_range("test_bits", settings.test_bits.value_or(0), 0, max_test_bits);
    if (!(settings.min_confidence >= 0 && settings.min_confidence <= 1)) {
        refuse("min_confidence must be from 0 to 1, not ", settings.min_confidence);
    }

    switch (settings.algorithm) {
    case Algorithm::automatic:
        settings.rule = Rule::min_sum;
        settings.schedule = Schedule::layered;
        if (!bases.empty()) {
            prepare_graphs(bases);
        }
        if (settings.bch) {
            hard_decoder = std::make_unique<Berlekamp>(*code, *settings.bch);
        }
        return;
    case Algorithm::osd:
    case Algorithm::ml:
        Osd::require_feasible(*code, settings);
        break;
    case Algorithm::chase:
    case Algorithm::hard:
        hard_decoder = make_hard_decoder(*code, settings.bch);
        break;
    default:
        prepare_graphs(bases);
        return;
    }
    if (!bases.empty()) {
        refuse("osd, chase, ml and hard take no bases");
    }
}

std::string Plan::describe_bases() const
{
    return graphs.size() == 1 ? "BP" : "MBBP on " + std::to_string(graphs.size()) + " bases";
}

void Plan::prepare_graphs(const std::vector<BitMatrix>& bases)
{
    if (settings.algorithm == Algorithm::bp && bases.size() > 1) {
        refuse("bp takes one basis, not ", bases.size(), "; for more use nx-s or stacked");
    }
    require_bases(*code, bases);

    if (settings.algorithm == Algorithm::stacked) {
        graphs.emplace_back(stack(bases));
    } else {
        graphs = std::vector<TannerGraph>(bases.begin(), bases.end());
    }

    for (const TannerGraph& graph : graphs) {
        edges = std::max(edges, graph.edges());
    }
    if (settings.algorithm == Algorithm::cascade || settings.rule == Rule::min_sum) {
        fixed_point = choose_fixed_point(graphs);
    }
}

} // namespace gr::mbbp
