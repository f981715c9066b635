# SPDX-License-Identifier: GPL-3.0-or-later
"""How codes are built, and what can be proved of them."""
