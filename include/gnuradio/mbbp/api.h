// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Spelt out, not taken from <gnuradio/attributes.h>: the core builds without GNU Radio.
#define MBBP_API __attribute__((visibility("default")))
