// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include "sim/experiment.h"

using gr::mbbp::Channel;
using gr::mbbp::ChannelKind;
using gr::mbbp::Code;
using gr::mbbp::Counted;
using gr::mbbp::Decoder;
using gr::mbbp::DecoderOutput;
using gr::mbbp::Demapper;
using gr::mbbp::ErrorCounts;
using gr::mbbp::Experiment;
using gr::mbbp::FadingModel;

namespace {

std::map<std::string, uint64_t> count(const Experiment& experiment,
                                      const Channel& channel,
                                      uint64_t seed,
                                      uint64_t first,
                                      uint64_t frames,
                                      uint64_t error_limit)
{
    const py::gil_scoped_release unlocked;
    const ErrorCounts counts = experiment.count(channel, seed, first, frames, error_limit);
    return { { "frames", counts.frames },
             { "frame_errors", counts.frame_errors },
             { "bit_errors", counts.bit_errors },
             { "bit_errors_squared", counts.bit_errors_squared },
             { "undetected_errors", counts.undetected_errors },
             { "ml_errors", counts.ml_errors },
             { "total_iterations", counts.total_iterations },
             { "max_iterations", counts.max_iterations } };
}

template <class T>
void copy_out(const py::handle& values, size_t count, T* destination)
{
    const auto array = values.cast<Array<T>>();
    if (static_cast<size_t>(array.size()) != count) {
        throw py::value_error("a decoder's output has the wrong size");
    }
    std::copy_n(array.data(), count, destination);
}

//! `decode` takes a copy of the LLRs, and returns the frames' codewords, validity and iterations.
Experiment with_python(const std::shared_ptr<Code>& code, py::object decode, Counted counted)
{
    const auto call = [n = code->n(), decode = shared_across_threads(std::move(decode))](
                          const float* llrs, size_t frames, const DecoderOutput& output) {
        const py::gil_scoped_acquire locked;
        const py::tuple results = py::handle(decode.get())(Array<float>({ frames, n }, llrs));
        copy_out(results[0], frames * n, output.codeword);
        copy_out(results[1], frames, output.valid);
        copy_out(results[2], frames, output.iterations);
    };
    return { code, call, counted };
}

} // namespace

PYBIND11_MODULE(_simulation, module)
{
    py::module_::import("gnuradio.mbbp._modem");

    py::enum_<ChannelKind>(module, "ChannelKind")
        .value("awgn", ChannelKind::awgn)
        .value("rayleigh", ChannelKind::rayleigh)
        .value("bsc", ChannelKind::bsc)
        .value("bec", ChannelKind::bec);
    py::class_<FadingModel>(module, "FadingModel")
        .def(py::init([](double k_factor, uint64_t fade_symbols, double doppler) {
            const FadingModel model{ k_factor, fade_symbols, doppler };
            model.check();
            return model;
        }))
        .def_readonly("k_factor", &FadingModel::k_factor)
        .def_readonly("fade_symbols", &FadingModel::fade_symbols)
        .def_readonly("doppler", &FadingModel::doppler);
    py::class_<Channel>(module, "Channel")
        .def(py::init<ChannelKind, double>())
        .def(py::init([](double noise, const Demapper& demapper, const FadingModel& fading) {
            return Channel{
                ChannelKind::modulated, noise, std::make_shared<Demapper>(demapper), fading
            };
        }));

    py::enum_<Counted>(module, "Counted")
        .value("message", Counted::message)
        .value("codeword", Counted::codeword);
    py::class_<Experiment>(module, "Experiment")
        .def(py::init<std::shared_ptr<Decoder>, Counted>(),
             py::arg("decoder").none(false),
             py::arg("counted"))
        .def(py::init(&with_python))
        .def(py::init<size_t>())
        .def("count", &count);
}
