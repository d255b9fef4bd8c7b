"""A picture as SVG within a web page."""

import re
from html import escape

from ..drawing.marks import SIZE, Size
from ..drawing.picture import Picture
from .paper import Paper


def inline_svg(picture: Picture, area: Size = SIZE) -> str:
    """A reader's browser has its own fonts, so none is missed. Its numbers are cut to a hundredth of a point."""
    svg = picture.printed("svg", Paper.around(area))[0].decode()
    svg = re.sub(r"(?s)<metadata>.*?</metadata>|<style.*?</style>", "", svg[svg.index("<svg") :])
    svg = re.sub(r' d="[^"]*"', lambda path: " ".join(re.sub(r"(\.\d\d)\d+", r"\1", f"x{path[0]}").split())[1:], svg)
    return re.sub(r">\s+<", "><", svg).replace("<svg", f'<svg role="img" aria-label="{escape(picture.caption)}"', 1)
