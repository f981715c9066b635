// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include "radio/modem/demapper.h"

#include <pybind11/complex.h>

using gr::mbbp::Complex;
using gr::mbbp::Constellation;
using gr::mbbp::Demapper;
using gr::mbbp::Received;
using gr::mbbp::Samples;

namespace {

void demap_into(const Demapper& demapper,
                const Array<Complex>& symbols,
                const std::optional<Array<Complex>>& gains,
                double amplitude,
                double noise_variance,
                py::array& llrs)
{
    const Received received{ symbols.data(),
                             gains ? gains->data() : nullptr,
                             static_cast<size_t>(symbols.size()) };
    if (gains && gains->size() != symbols.size()) {
        throw py::value_error("there must be a gain for each symbol");
    }
    auto* out = destination<float>(llrs, received.count * demapper.constellation().bits());
    const py::gil_scoped_release unlocked;
    demapper.demap(received, { amplitude, noise_variance / 2 }, out);
}

} // namespace

PYBIND11_MODULE(_modem, module)
{
    py::class_<Demapper>(module, "Demapper")
        .def(py::init([](const Samples& points) { return Demapper(Constellation::of(points)); }))
        .def("demap_into", &demap_into);
}
