# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds, ranks and keeps the parity-check matrices that a decoder works on."""
