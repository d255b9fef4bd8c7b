"""The few icons, as strokes on a grid of 16 by 16."""

from .markup import Html, tag


def _icon(strokes: str, pixels: int = 14) -> Html:
    pen = {"fill": "none", "stroke": "currentColor", "stroke_width": 1.5, "stroke_linecap": "round"}
    return tag("svg", tag("path", d=strokes), viewBox="0 0 16 16", width=pixels, height=pixels, **pen)


ZOOM_IN = _icon("M3 8h10M8 3v10")
ZOOM_OUT = _icon("M3 8h10")
FIT = _icon("M3 3h10v10h-10z")
SAVE = _icon("M8 2v8M5 7l3 3 3-3M3 14h10")
ENLARGE = _icon("M9 2h5v5M14 2l-5 5M7 14h-5v-5M2 14l5-5")
SLIDERS = _icon("M1 4h14M1 12h14M5 2v4M11 10v4", 18)
THEME = _icon("M8 2a6 6 0 1 0 6 7a5 5 0 0 1-6-7z", 18)
UNDO = _icon("M5 3L2 6l3 3M2 6h8a3.5 3.5 0 0 1 0 7h-3", 18)
REDO = _icon("M11 3l3 3-3 3M14 6h-8a3.5 3.5 0 0 0 0 7h3", 18)
