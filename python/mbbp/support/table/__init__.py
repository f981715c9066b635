# SPDX-License-Identifier: GPL-3.0-or-later
"""The one reader of tables in text, for soft values, matrices and results.

What it passes over that could be data gets a notice. Where a table has two readings, it asks for
`TableOptions`.
"""
