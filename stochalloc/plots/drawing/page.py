"""A self-contained web page of pictures and tables."""

from collections.abc import Iterable
from html import escape

from bokeh.embed import components
from bokeh.resources import Resources

from .marks import Drawing
from .standalone import standalone
from .style import FONT, LIGHT

_STYLE = f"""
body {{ font: 14px/1.45 {FONT}; color: {LIGHT["ink"]}; background: white; max-width: 860px; margin: 8px; }}
body:has(h1) {{ margin: 24px auto; padding: 0 16px; }}
h3 {{ margin: 0; font-size: 15px; }} h3 + p {{ margin: 2px 0 4px; color: {LIGHT["muted"]}; }}
h1 ~ section {{ margin-top: 24px; break-inside: avoid; overflow-x: auto; }}
h2 {{ margin: 20px 0 0; border-bottom: 2px solid {LIGHT["faint"]}; }} summary {{ cursor: pointer; }}
table {{ border-collapse: collapse; margin: 10px 0; font-size: 13px; }}
td:nth-child(n + 3) {{ white-space: nowrap; }}
th, td {{ text-align: left; padding: 3px 10px 3px 0; border-bottom: 1px solid {LIGHT["grid"]}; }}
"""


def page(title: str, parts: Iterable[Drawing | str], loader: str = "") -> str:
    """Each part is a picture, or HTML that has already been escaped. A `loader` is a script that fetches Bokeh."""
    body = [f"<h1>{escape(title)}</h1>" if title else ""]
    for part in parts:
        body.append(f"<section>{part if isinstance(part, str) else interactive(part)}</section>")
    library = f"<script>{loader or bokeh_library()}</script>"
    head = f'<meta charset="utf-8"><title>{escape(title)}</title><link rel="icon" href="data:,"><style>{_STYLE}</style>'
    return f'<!DOCTYPE html><html lang="en"><head>{head}{library}</head><body>{"".join(body)}</body></html>'


def interactive(picture: Drawing) -> str:
    """For a page that has Bokeh's library."""
    script, place = components(standalone(picture))
    return picture.heading() + place + script


def bokeh_library() -> str:
    return ";\n".join(Resources(mode="inline", components=["bokeh"]).js_raw)
