"""Fonts for a picture's text: Matplotlib's own, and then any of this machine's that have the letters which it lacks."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache

from matplotlib import font_manager

USUAL = "DejaVu Sans"


def families_for(texts: Iterable[str]) -> tuple[list[str], str]:
    """The families to try in turn, and the characters that none of them has."""
    missing = {ord(letter) for text in texts for letter in text if letter.isprintable()} - _letters_of(USUAL)
    families = [USUAL]
    for family in _installed() if missing else ():
        if found := missing & _letters_of(family):
            families.append(family)
            missing -= found
    return families, "".join(map(chr, sorted(missing)))


def _installed() -> list[str]:
    """Those without serifs first. The last resort draws a box for any letter."""
    names = {font.name for font in font_manager.fontManager.ttflist if font.style == "normal" and font.weight == 400}
    return sorted((name for name in names if "Last Resort" not in name), key=lambda name: ("Sans" not in name, name))


@cache
def _letters_of(family: str) -> frozenset[int]:
    with suppress(OSError, RuntimeError, ValueError):  # such as a font of coloured bitmaps
        path = font_manager.findfont(font_manager.FontProperties(family=[family]), fallback_to_default=False)
        return frozenset(font_manager.get_font(path).get_charmap())
    return frozenset()
