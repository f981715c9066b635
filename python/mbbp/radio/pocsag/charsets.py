# SPDX-License-Identifier: GPL-3.0-or-later
"""National variants of ISO 646, which put letters in the places of some ASCII signs.

Two signs follow ISO 646 where multimon-ng does not: the German §, and the French £, which
multimon-ng puts in the place of $.
"""

#: By multimon-ng's name: the other names, the ASCII signs, and what stands for them.
CHARSETS = {
    "US": (("ascii", "english"), "", ""),
    "DE": (("german",), "@[\\]{|}~", "§ÄÖÜäöüß"),
    "DK": (("danish", "norwegian", "no"), "[\\]{|}", "ÆØÅæøå"),
    "FR": (("french",), "#@[\\]`{|}~", "£à°ç§µéùè¨"),
    "SE": (("swedish", "finnish", "fi"), "[\\]{|}", "ÄÖÅäöå"),
    "SI": (("slovenian", "slovene", "croatian"), "@[\\]^`{|}~", "ŽŠĐĆČžšđćč"),
}


def translation(charset: str) -> dict[int, int]:
    """For str.translate, from ASCII."""
    for name, (others, signs, letters) in CHARSETS.items():
        if str(charset).lower() in (name.lower(), *others):
            return str.maketrans(signs, letters)
    listed = ", ".join(f"{name} ({others[0]})" for name, (others, _, _) in CHARSETS.items())
    raise ValueError(f"there is no charset {charset!r}; use one of {listed}")
