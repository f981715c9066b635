// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/mbbp/limits.h>

PYBIND11_MODULE(_native, module)
{
    // Registers the blocks' base classes.
    py::module_::import("gnuradio.gr");

    module.attr("VERSION") = MBBP_VERSION;
    module.attr("MAX_LENGTH") = gr::mbbp::max_length;
    module.attr("MAX_BASES") = gr::mbbp::max_bases;
    module.attr("MAX_ITERATIONS") = gr::mbbp::max_iterations;
    module.attr("MAX_THREADS") = gr::mbbp::max_threads;
    module.attr("MAX_EDGES") = gr::mbbp::max_edges;
    module.attr("MAX_LISTED_DIMENSION") = gr::mbbp::max_listed_dimension;

    bind_code(module);
    bind_decoder(module);
    bind_blocks(module);
}
