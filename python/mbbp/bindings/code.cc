// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/mbbp/code.h>
#include <gnuradio/mbbp/light_words.h>
#include <gnuradio/mbbp/stopping_sets.h>

using gr::mbbp::BitMatrix;
using gr::mbbp::Code;

namespace {

Array<uint8_t> encode(const Code& code, const Array<uint8_t>& messages)
{
    const size_t words = count_rows(messages, code.k());
    Array<uint8_t> codewords({ words, code.n() });
    uint8_t* bits = codewords.mutable_data();
    {
        const py::gil_scoped_release unlocked;
        code.encode(messages.data(), words, bits);
    }
    return codewords;
}

} // namespace

void bind_code(py::module_& module)
{
    py::class_<Code, std::shared_ptr<Code>>(module, "Code")
        .def(py::init<BitMatrix, size_t>())
        .def_property_readonly("n", &Code::n, "The length of a codeword.")
        .def_property_readonly("k", &Code::k, "The length of a message.")
        .def_property_readonly("distance_bound",
                               &Code::distance_bound,
                               "A proven lower bound on the minimum distance.")
        .def_property_readonly(
            "generator_matrix", &Code::generator_matrix, "The systematic generator matrix, k x n.")
        .def_property_readonly("parity_check_matrix",
                               &Code::parity_check_matrix,
                               "The systematic parity-check matrix, (n - k) x n.")
        .def("_encode", &encode);

    const py::call_guard<py::gil_scoped_release> unlocked;
    module.def("rank", [](const BitMatrix& matrix) { return matrix.rank(); });
    module.def("weight_distribution", &gr::mbbp::weight_distribution, unlocked);
    module.def("light_words", &gr::mbbp::light_words, unlocked);
    module.def("count_stopping_sets", &gr::mbbp::count_stopping_sets, unlocked);
}
