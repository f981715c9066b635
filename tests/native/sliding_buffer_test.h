// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace gr::mbbp::test {

void test_sliding_buffer();

} // namespace gr::mbbp::test
