// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/mbbp/frame_finder.h>
#include <gnuradio/mbbp/limits.h>

using gr::mbbp::Code;
using gr::mbbp::Frame;
using gr::mbbp::FrameFinder;
using gr::mbbp::FrameLayout;
using gr::mbbp::Framing;
using gr::mbbp::LengthField;

namespace {

std::shared_ptr<Framing> make_framing(std::vector<std::vector<uint8_t>> sync,
                                      std::vector<int64_t> take,
                                      std::vector<uint8_t> mask,
                                      size_t levels,
                                      std::shared_ptr<Code> code,
                                      size_t period,
                                      bool inverse_differs,
                                      std::optional<double> false_rate,
                                      std::optional<std::pair<size_t, size_t>> length)
{
    const auto field =
        length ? std::optional(LengthField{ length->first, length->second }) : std::nullopt;
    return std::make_shared<Framing>(FrameLayout{ std::move(sync),
                                                  std::move(take),
                                                  std::move(mask),
                                                  levels,
                                                  std::move(code),
                                                  period,
                                                  inverse_differs,
                                                  false_rate,
                                                  field });
}

//! The arguments of Python's Frame, for each frame that the call gives.
template <class Call>
py::list frames_of(Call call)
{
    return tuples_of(call, [](const Frame& each) {
        return py::make_tuple(array_of(each.llr),
                              each.sample,
                              each.snr_db,
                              each.inverted,
                              each.sync,
                              array_of(each.body));
    });
}

} // namespace

PYBIND11_MODULE(_framing, module)
{
    py::module_::import("gnuradio.mbbp._code");

    const PythonSignatures signatures;
    module.attr("MAX_FRAME_REACH") = gr::mbbp::max_frame_reach;

    py::class_<Framing, std::shared_ptr<Framing>>(module, "Framing")
        .def(py::init(&make_framing))
        .def_property_readonly("false_rate",
                               &Framing::false_rate,
                               "The false frames that are allowed for each symbol of noise.");

    py::class_<FrameFinder>(module, "FrameFinder")
        .def(py::init<std::shared_ptr<Framing>, double>())
        .def("push",
             [](FrameFinder& finder, const Array<float>& samples) {
                 return frames_of([&] { return finder.push(samples.data(), samples.size()); });
             })
        .def("finish",
             [](FrameFinder& finder) { return frames_of([&] { return finder.finish(); }); });
}
