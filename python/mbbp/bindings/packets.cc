// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/mbbp/crc_repairer.h>
#include <gnuradio/mbbp/hdlc_receiver.h>
#include <gnuradio/mbbp/limits.h>
#include <gnuradio/mbbp/reed_solomon_receiver.h>

#include "radio/packet/batch_finder.h"
#include "radio/sync/code_evidence.h"
#include "radio/sync/fsk_equaliser.h"

namespace {

using namespace gr::mbbp;

py::bytes bytes_of(const std::vector<uint8_t>& data)
{
    return { reinterpret_cast<const char*>(data.data()), data.size() };
}

//! Returns the arguments of Python's ReceivedPacket.
py::tuple fields_of(const ReceivedPacket& packet)
{
    return py::make_tuple(
        bytes_of(packet.data), packet.sample, packet.snr_db, packet.corrected, packet.confidence);
}

py::tuple fields_of(const Batch& batch)
{
    return py::make_tuple(array_of(batch.llrs),
                          batch.clock.start,
                          batch.clock.period,
                          batch.arrived,
                          batch.is_tentative);
}

template <class Call>
py::list found_by(Call call)
{
    return tuples_of(call, [](const auto& each) { return fields_of(each); });
}

void bind_repair(py::module_& module)
{
    py::class_<CrcRepairer>(module, "CrcRepairer")
        .def(py::init([](const Crc& crc,
                         std::optional<double> false_rate,
                         std::optional<bool> lsb_first,
                         std::optional<bool> swap_endianness,
                         size_t skip_header_bytes) {
            return CrcRepairer(crc, { false_rate, lsb_first, swap_endianness, skip_header_bytes });
        }))
        .def("repair", [](const CrcRepairer& repairer, const Array<float>& llrs) {
            const Repair repair =
                without_gil([&] { return repairer.repair(llrs.data(), llrs.size()); });
            return py::make_tuple(
                bytes_of(repair.bytes), repair.valid, repair.corrected, repair.confidence);
        });
}

void bind_receivers(py::module_& module)
{
    py::class_<TonePair>(module, "TonePair").def(py::init<double, double>());
    py::class_<HdlcSettings>(module, "HdlcSettings")
        .def(py::init<size_t, size_t, bool, bool, double, std::optional<TonePair>, double>());
    py::class_<ReedSolomonSettings>(module, "ReedSolomonSettings")
        .def(py::init<std::shared_ptr<Framing>,
                      uint32_t,
                      size_t,
                      size_t,
                      size_t,
                      std::vector<uint8_t>,
                      double>());
    py::class_<PacketReceiver>(module, "PacketReceiver")
        .def(py::init(py::overload_cast<const HdlcSettings&>(&make_receiver)))
        .def(py::init(py::overload_cast<const ReedSolomonSettings&>(&make_receiver)))
        .def("push",
             [](PacketReceiver& receiver, const Array<float>& samples) {
                 return found_by([&] { return receiver.push(samples.data(), samples.size()); });
             })
        .def("finish",
             [](PacketReceiver& receiver) { return found_by([&] { return receiver.finish(); }); });
}

using DueFields = std::optional<std::tuple<double, double, bool, bool>>;

py::tuple state_of(const BatchFinder& finder)
{
    const auto [cells, searched, due] = finder.state();
    py::object fields = py::none();
    if (due) {
        fields = py::make_tuple(due->clock.start, due->clock.period, due->inverted, due->is_first);
    }
    return py::make_tuple(
        cells.first, array_of(cells.cells), cells.samples, cells.sum, searched, fields);
}

void restore(BatchFinder& finder,
             int64_t first,
             std::vector<double> cells,
             uint64_t samples,
             double sum,
             double searched,
             const DueFields& fields)
{
    BatchFinder::State state{ { first, std::move(cells), samples, sum }, searched, {} };
    if (fields) {
        const auto [start, period, inverted, is_first] = *fields;
        state.due = { { start, period }, inverted, is_first };
    }
    finder.restore(state);
}

void bind_batches(py::module_& module)
{
    py::class_<BatchFinder>(module, "BatchFinder")
        .def(py::init([](std::vector<uint8_t> sync,
                         std::vector<uint8_t> idle,
                         int64_t words,
                         double samples_per_bit) {
            return BatchFinder({ std::move(sync), std::move(idle), words }, samples_per_bit);
        }))
        .def("push",
             [](BatchFinder& finder, const Array<float>& samples, bool has_ended) {
                 return found_by(
                     [&] { return finder.push(samples.data(), samples.size(), has_ended); });
             })
        .def("preview",
             [](const BatchFinder& finder, const Array<float>& samples) {
                 return found_by([&] { return finder.preview(samples.data(), samples.size()); });
             })
        .def("awaited", &BatchFinder::awaited)
        .def("state", &state_of)
        .def("restore", &restore);
}

//! The result has the shape (patterns, words).
Array<double>
patterns_evidence(const Array<float>& llrs, const Array<uint8_t>& patterns, float surest)
{
    const auto length = static_cast<size_t>(patterns.shape(1));
    const size_t words = count_rows(llrs, length);
    const size_t count = count_rows(patterns, length);
    Array<double> evidence({ count, words });
    for (size_t word = 0; word < words; ++word) {
        const auto each = pattern_evidence(llrs.data(word), length, patterns.data(), count, surest);
        for (size_t i = 0; i < count; ++i) {
            evidence.mutable_at(i, word) = each[i];
        }
    }
    return evidence;
}

Array<double> words_evidence(const Code& code,
                             const Array<float>& llrs,
                             const Array<uint8_t>& best,
                             const Array<double>& confidence,
                             float surest)
{
    std::vector<double> evidence(count_rows(llrs, code.n()));
    count_rows(best, code.n());
    for (size_t i = 0; i < evidence.size(); ++i) {
        evidence[i] = word_evidence(code, llrs.data(i), best.data(i), confidence.at(i), surest);
    }
    return array_of(evidence);
}

py::tuple equalise_values(const std::vector<float>& values)
{
    SoftSymbols symbols;
    for (const float value : values) {
        symbols.push_back({ 0, value, { value } });
    }
    const Equalised equalised = equalise(symbols.data(), symbols.size(), Constellation::fsk(2));
    return py::make_tuple(array_of(equalised.llrs), array_of(equalised.evidence));
}

} // namespace

PYBIND11_MODULE(_packets, module)
{
    py::module_::import("gnuradio.mbbp._framing");

    const PythonSignatures signatures;
    module.attr("MAX_FRAME_BYTES") = max_frame_bytes;
    bind_repair(module);
    bind_receivers(module);
    bind_batches(module);
    module.def("pattern_evidence", &patterns_evidence);
    module.def("word_evidence", &words_evidence);
    module.def("equalise", &equalise_values);
}
