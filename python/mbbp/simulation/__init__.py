# SPDX-License-Identifier: GPL-3.0-or-later
"""Error-rate simulation: running it, its result files, bounds and plots.

SciPy, Matplotlib and Dask are imported where they are used, so that a flowgraph starts quickly.
"""
