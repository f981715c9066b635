// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pmt/pmt.h>

#include <initializer_list>
#include <utility>

namespace gr::mbbp {

//! The dictionary of a PDU.
inline pmt::pmt_t metadata_of(std::initializer_list<std::pair<const char*, pmt::pmt_t>> entries)
{
    pmt::pmt_t metadata = pmt::make_dict();
    for (const auto& [key, value] : entries) {
        metadata = pmt::dict_add(metadata, pmt::intern(key), value);
    }
    return metadata;
}

//! Adds what a repair has done, and how sure it is.
inline pmt::pmt_t with_repair(pmt::pmt_t metadata, size_t corrected, double confidence)
{
    metadata = pmt::dict_add(metadata, pmt::intern("repaired"), pmt::from_bool(corrected > 0));
    metadata = pmt::dict_add(
        metadata, pmt::intern("corrected"), pmt::from_long(static_cast<long>(corrected)));
    return pmt::dict_add(metadata, pmt::intern("confidence"), pmt::from_double(confidence));
}

} // namespace gr::mbbp
