// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>

namespace gr::mbbp {

constexpr size_t max_length = 2048;
constexpr size_t max_component_length = 256; //!< of a product code's rows, and of its columns
constexpr size_t max_product_length = max_component_length * max_component_length;
constexpr size_t max_rows = 16384; //!< of a parity-check matrix that defines a code
constexpr size_t max_bases = 1024;
constexpr size_t max_automorphisms = 64; //!< that are given to generate a group
constexpr size_t max_iterations = 10000;
constexpr size_t max_list_size = 16384; //!< in paths of successive cancellation
constexpr size_t max_threads = 1024;
constexpr size_t max_candidates = 65536; //!< in the list of one frame, or of one packet

constexpr size_t max_packet_bytes = 1500;
constexpr size_t max_turbo_iterations = 100;
constexpr size_t max_samples_per_symbol = 256;
constexpr size_t max_burst_samples = size_t{ 1 } << 26;
constexpr size_t max_radio_buffer = size_t{ 1 } << 24; //!< in samples
constexpr double max_frequency_offset = 2;             //!< in symbol rates

constexpr size_t min_sync_symbols = 6;
constexpr size_t max_sync_bits = 512;
constexpr size_t max_sync_words = 16;
constexpr size_t max_frame_reach = 1 << 16; //!< in bits, on either side of a sync word
constexpr size_t max_length_field_bits = 13;
constexpr size_t max_frame_bytes = 1 << 16; //!< of an HDLC frame, or of a packet to repair
constexpr double max_audio_samples_per_symbol = 1e5;

//! Ones in all the bases of a decoder. Each may hold a 64-byte vector: 2 GiB a thread.
constexpr size_t max_edges = size_t{ 1 } << 25;

//! Rows times columns of a pool of checks. A decoder holds it by rows and by columns.
constexpr size_t max_pool_bits = size_t{ 1 } << 26;

//! The largest dimension of a code whose words are all listed without being asked for.
constexpr size_t max_listed_dimension = 24;

} // namespace gr::mbbp
