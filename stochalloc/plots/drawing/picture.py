"""A picture is defined once, as data, and drawn by Bokeh or by HoloViews."""

import os
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from ...files import disk
from ...model.errors import FileError
from .canvas import standalone
from .marks import SIZE, Drawing
from .page import page
from .table import table


class Picture(Drawing):
    """A plot with a `title` and a `caption`. It shows itself in a notebook or a Panel layout, offline."""

    def to_bokeh(self, *, dark: bool = False) -> Any:
        """A new Bokeh figure."""
        return standalone(self, dark)

    def to_holoviews(self) -> Any:
        """A HoloViews overlay, to combine with others by * and +."""
        from .overlay import overlay  # HoloViews is slow to import

        return overlay(self)

    def to_frame(self) -> pd.DataFrame:
        """The numbers that are drawn."""
        return table(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a web page that opens offline."""
        if Path(path).suffix.lower() not in (".html", ".htm"):
            raise FileError(f"A picture is saved as a web page, so {Path(path).name} must end in .html.")
        disk.write(Path(path), page(self.title, [self]).encode())

    def __repr__(self) -> str:
        return f"<Picture: {self.title}. {self.caption}>"

    def __panel__(self) -> Any:
        import panel as pn

        return pn.Column(pn.pane.HTML(self.heading(), disable_math=True), self.to_bokeh(), width=SIZE[0] + 90)

    def _repr_html_(self) -> str:
        style = f"width:100%;height:{SIZE[1] + 170}px;border:0"
        return f'<div><iframe srcdoc="{escape(page("", [self]))}" style="{style}"></iframe></div>'
