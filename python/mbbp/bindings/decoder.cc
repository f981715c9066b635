// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/mbbp/decoder.h>

using gr::mbbp::Algorithm;
using gr::mbbp::BitMatrix;
using gr::mbbp::Code;
using gr::mbbp::Decoder;
using gr::mbbp::DecoderOutput;
using gr::mbbp::DecoderSettings;
using gr::mbbp::Rule;
using gr::mbbp::Schedule;

namespace {

//! The memory of an array that is filled in place, and so must not be converted.
template <class T>
T* destination(py::array& array, size_t items)
{
    if (!Array<T>::check_(array) || static_cast<size_t>(array.size()) != items) {
        throw py::value_error("an output array has the wrong type, layout or size");
    }
    return static_cast<T*>(array.mutable_data());
}

void decode_into(const Decoder& decoder,
                 const Array<float>& soft,
                 py::array& message,
                 py::array& codeword,
                 py::array& valid,
                 py::array& iterations,
                 py::array& corrected)
{
    const size_t frames = count_rows(soft, decoder.code().n());
    DecoderOutput output;
    output.message = destination<uint8_t>(message, frames * decoder.code().k());
    output.codeword = destination<uint8_t>(codeword, frames * decoder.code().n());
    output.valid = reinterpret_cast<uint8_t*>(destination<bool>(valid, frames));
    output.iterations = destination<int32_t>(iterations, frames);
    output.corrected = destination<int32_t>(corrected, frames);

    const py::gil_scoped_release unlocked;
    decoder.decode(soft.data(), frames, output);
}

} // namespace

void bind_decoder(py::module_& module)
{
    py::enum_<Algorithm>(module, "Algorithm")
        .value("bp", Algorithm::bp)
        .value("stacked", Algorithm::stacked)
        .value("nx_s", Algorithm::nx_s)
        .value("nx_fs", Algorithm::nx_fs)
        .value("x_pa", Algorithm::x_pa)
        .value("x_hr", Algorithm::x_hr)
        .value("x_ic", Algorithm::x_ic)
        .value("cascade", Algorithm::cascade);
    py::enum_<Rule>(module, "Rule")
        .value("sum_product", Rule::sum_product)
        .value("min_sum", Rule::min_sum);
    py::enum_<Schedule>(module, "Schedule")
        .value("flooding", Schedule::flooding)
        .value("layered", Schedule::layered);

    py::class_<DecoderSettings>(module, "DecoderSettings")
        .def(py::init<>())
        .def_readwrite("algorithm", &DecoderSettings::algorithm)
        .def_readwrite("iterations", &DecoderSettings::iterations)
        .def_readwrite("rule", &DecoderSettings::rule)
        .def_readwrite("schedule", &DecoderSettings::schedule)
        .def_readwrite("exchange_period", &DecoderSettings::exchange_period)
        .def_readwrite("early_stop", &DecoderSettings::early_stop)
        .def_readwrite("seed", &DecoderSettings::seed)
        .def_readwrite("threads", &DecoderSettings::threads);

    py::class_<Decoder, std::shared_ptr<Decoder>>(module, "Decoder")
        .def(py::init<std::shared_ptr<Code>,
                      const std::vector<BitMatrix>&,
                      const DecoderSettings&>())
        .def_property_readonly("instruction_set",
                               &Decoder::instruction_set,
                               "The instruction set that the kernels run on.")
        .def("_decode_into", &decode_into);

    module.def("instruction_sets",
               &gr::mbbp::instruction_sets,
               "The values of MBBP_SIMD that work on this processor, best first.");
}
