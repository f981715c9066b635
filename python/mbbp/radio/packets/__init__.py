# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole packets of other people's protocols: HDLC, AX.25 and the AX100's."""
