// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/mbbp/bit_matrix.h>

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

/*!
 * While one lives, pybind11 keeps its signatures, which name C++ types, out of docstrings. A
 * public function's docstring gives its own, in the form that Python reads: "name(a, b=1)\n--\n\n".
 */
struct PythonSignatures : py::options {
    PythonSignatures() { disable_function_signatures(); }
};

//! A reference that can end on any thread, and after Python has.
inline std::shared_ptr<PyObject> shared_across_threads(py::object object)
{
    return { object.release().ptr(), [](PyObject* last) {
                if (Py_IsInitialized() != 0) {
                    const PyGILState_STATE state = PyGILState_Ensure();
                    Py_DECREF(last);
                    PyGILState_Release(state);
                }
            } };
}

template <class Item>
Array<Item> array_of(const std::vector<Item>& items)
{
    return Array<Item>(static_cast<py::ssize_t>(items.size()), items.data());
}

//! Returns what a call does, which runs without the GIL.
template <class Call>
auto without_gil(Call call)
{
    const py::gil_scoped_release released;
    return call();
}

//! Makes a tuple of each item that such a call returns.
template <class Call, class Fields>
py::list tuples_of(Call call, Fields fields_of)
{
    py::list all;
    for (const auto& each : without_gil(call)) {
        all.append(fields_of(each));
    }
    return all;
}

//! The rows of an array, which must have the shape (rows, columns).
inline size_t count_rows(const py::array& array, size_t columns)
{
    if (array.ndim() != 2 || static_cast<size_t>(array.shape(1)) != columns) {
        throw py::value_error("expected an array of shape (rows, " + std::to_string(columns) + ")");
    }
    return static_cast<size_t>(array.shape(0));
}

//! The memory of an array that is filled in place, and so must not be converted.
template <class T>
T* destination(py::array& array, size_t items)
{
    if (!Array<T>::check_(array) || static_cast<size_t>(array.size()) != items) {
        throw py::value_error("an output array has the wrong type, layout or size");
    }
    return static_cast<T*>(array.mutable_data());
}

//! A BitMatrix is a 2-D array of uint8 in Python.
template <>
struct pybind11::detail::type_caster<gr::mbbp::BitMatrix> {
    PYBIND11_TYPE_CASTER(gr::mbbp::BitMatrix, const_name("numpy.ndarray"));

    bool load(handle source, bool /*convert*/)
    {
        const auto bits = Array<uint8_t>::ensure(source);
        if (!bits || bits.ndim() != 2) {
            return false;
        }
        value = gr::mbbp::BitMatrix(bits.shape(0), bits.shape(1), bits.data());
        return true;
    }

    static handle
    cast(const gr::mbbp::BitMatrix& matrix, return_value_policy /*policy*/, handle /*parent*/)
    {
        Array<uint8_t> bits({ matrix.rows(), matrix.columns() });
        matrix.to_bytes(bits.mutable_data());
        return bits.release();
    }
};
