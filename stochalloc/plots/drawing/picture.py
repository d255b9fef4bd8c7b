"""A picture is defined once, as data, and drawn by Bokeh, HoloViews or Matplotlib."""

import os
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from ...files import disk
from ...model.errors import FileError, located
from ...model.values import choice
from ..printing.paper import USUAL_PAPER, Paper
from .marks import SIZE, Drawing, Size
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

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        size: tuple[float, float] = (USUAL_PAPER.width, USUAL_PAPER.height),
        type_size: float = USUAL_PAPER.type_size,
        dpi: float = USUAL_PAPER.dpi,
        title: bool = True,
    ) -> None:
        """Write the picture as a figure, or as a web page that opens offline. No browser is needed.

        In SVG and PDF, text stays text. A warning names characters that no font has, or names that have no room.

        Parameters
        ----------
        path : path
            Ending in .svg, .pdf, .png or .html. The other arguments are for the first three.
        size : (float, float)
            The width and the height in inches: (3.4, 2.6) for a journal's column, or (13.3, 7.5) for a slide. A picture
            that was made without a `size` of its own is laid out again to fit.
        type_size : float
            In points: 7 for that column, or 18 for the slide. Lines and symbols grow with it.
        dpi : float
            The dots in an inch of a PNG.
        title : bool
            Whether it has its title. The caption is left to you.

        Examples
        --------
        >>> import stochalloc as sa
        >>> import pathlib, tempfile
        >>> picture = sa.plots.completion_cdf(sa.solve(sa.example("three_activities")))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     picture.save(pathlib.Path(folder, "cdf.pdf"), size=(3.4, 2.6), type_size=7)
        """
        with located(place=f"The ending of {Path(path).name}"):
            ending = choice(Path(path).suffix.lower(), (".svg", ".pdf", ".png", ".html", ".htm"), FileError)
        if ending.startswith(".htm"):
            disk.write(Path(path), page(self.title, [self]).encode())
            return
        content, faults = self.printed(ending[1:], Paper.of(size, type_size, dpi, title))
        disk.write(Path(path), content)
        for fault in faults:
            warnings.warn(f"{Path(path).name}: {fault}", stacklevel=2)

    def printed(self, kind: str, paper: Paper) -> tuple[bytes, list[str]]:
        """For the package's own use: the content of a file, and a sentence for each thing that is missing from it."""
        from ..printing.figure import printed  # Matplotlib is slow to import

        return printed(self.fitted(paper.area), kind, paper)

    def fitted(self, area: Size) -> "Picture":
        """For the package's own use: laid out again for this drawing area, if it can be."""
        redraw = vars(self).get("redraw")
        return redraw(size=area) if redraw else self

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
