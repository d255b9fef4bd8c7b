"""A picture is defined once, as data, and drawn by Bokeh or by HoloViews."""

import os
from pathlib import Path
from typing import Any

import pandas as pd

from ...files import disk
from ...model.errors import FileError
from .marks import SIZE, Drawing
from .notebook import notebook_output
from .page import page
from .standalone import standalone
from .table import table


class Picture(Drawing):
    """A plot with a `title` and a `caption`. It shows itself in a notebook or a Panel layout, offline.

    Its toolbar zooms, resets, and saves it as PNG or SVG, or its data as CSV. `*` overlays it on another picture or a
    HoloViews element, and `+` puts the two side by side. Both give HoloViews objects.

    Examples
    --------
    >>> import stochalloc as sa
    >>> picture = sa.plots.completion_cdf(sa.solve(sa.example("three_activities")))
    >>> picture.title
    'Completion time'
    """

    def to_bokeh(self, *, dark: bool = False) -> Any:
        """The picture in Bokeh.

        Parameters
        ----------
        dark : bool
            Whether it will stand on a dark page.

        Returns
        -------
        bokeh.plotting.figure
            A new one at each call.

        Examples
        --------
        >>> import stochalloc as sa
        >>> picture = sa.plots.completion_cdf(sa.solve(sa.example("three_activities")))
        >>> picture.to_bokeh().xaxis[0].axis_label
        'Time'
        """
        return standalone(self, dark)

    def to_holoviews(self) -> Any:
        """The picture in HoloViews, to overlay with *, lay out with +, or collect into a HoloMap.

        Returns
        -------
        holoviews.Overlay
            An element for each mark, labelled as in the legend, with dimensions named after the axes and the hover.

        Examples
        --------
        >>> import stochalloc as sa
        >>> picture = sa.plots.completion_cdf(sa.solve(sa.example("three_activities")))
        >>> picture.to_holoviews().Curve.This_plan.kdims
        [Dimension('Time')]
        """
        from .overlay import overlay  # HoloViews is slow to import

        return overlay(self)

    def to_frame(self) -> pd.DataFrame:
        """The numbers that are drawn.

        Returns
        -------
        DataFrame
            A row for each point or bar. `Series` says which line or mark it belongs to; the other columns are named
            after the axes and the hover.

        Examples
        --------
        >>> import stochalloc as sa
        >>> picture = sa.plots.completion_cdf(sa.solve(sa.example("three_activities")))
        >>> list(picture.to_frame().columns)
        ['Series', 'Time', 'P(finished by then)']
        """
        return table(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the picture as a web page that opens offline.

        Parameters
        ----------
        path : path
            Ending in .html.

        Examples
        --------
        >>> import stochalloc as sa
        >>> import pathlib, tempfile
        >>> picture = sa.plots.completion_cdf(sa.solve(sa.example("three_activities")))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     picture.save(pathlib.Path(folder, "cdf.html"))
        """
        if Path(path).suffix.lower() not in (".html", ".htm"):
            raise FileError(f"A picture is saved as a web page, so {Path(path).name} must end in .html.")
        disk.write(Path(path), page(self.title, [self]).encode())

    def __repr__(self) -> str:
        return f"<Picture: {self.title}. {self.caption}>"

    def __panel__(self) -> Any:
        import panel as pn

        return pn.Column(pn.pane.HTML(self.heading(), disable_math=True), self.to_bokeh(), width=SIZE[0] + 90)

    def __mul__(self, other: Any) -> Any:
        return _composing().overlaid(self, other)

    def __rmul__(self, other: Any) -> Any:
        return _composing().overlaid(other, self)

    def __add__(self, other: Any) -> Any:
        return _composing().beside(self, other)

    def __radd__(self, other: Any) -> Any:
        return _composing().beside(other, self)

    def _repr_html_(self) -> str:
        return notebook_output(self)


def _composing() -> Any:
    from . import composing  # HoloViews is slow to import

    return composing
