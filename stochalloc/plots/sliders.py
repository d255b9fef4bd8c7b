"""Pictures with sliders, as one page that needs no server. Panel embeds every position, drawn beforehand."""

import io
import math
import os
import re
from base64 import b64encode
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from html import escape
from itertools import islice, product
from pathlib import Path
from typing import Any

from ..files import disk
from ..model.errors import FileError, MethodError, ProjectError, StochallocError, TooLargeError, brief
from ..model.progress import Progress, stage, watching
from ..model.settings import SETTINGS, SHORTHANDS, setting_label
from .drawing.picture import Picture
from .drawing.style import FONT, LIGHT
from .printing.inline import inline_svg

MOST_POSITIONS = 400
MOST_BYTES = 25_000_000  # of pictures
_AREA = (520, 235)
_STYLE = f"""
.cards {{ display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 440px), 1fr)); gap: 12px 28px;
  font: 14px/1.4 {FONT}; color: {LIGHT["ink"]}; }}
h3 {{ margin: 0; font-size: 15px; }} p {{ margin: 2px 0; min-height: 2.8em; color: {LIGHT["muted"]}; }}
svg {{ width: 100%; max-width: 640px; height: auto; }}
"""
_LINKED_STYLE = re.compile(r'"url": ?"https://cdn\.holoviz\.org/panel/[^/"]+/dist/([\w/-]+\.css)[^"]*"')
_LINKED_ICON = re.compile(r'<link rel="[\w-]*icon"[^>]*>')
_VIEWPORT = '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'

Frame = list[Picture] | str  # or why there are none


def slider_page(
    draw: Callable[..., Picture | Sequence[Picture]],
    path: str | os.PathLike[str],
    *,
    title: str = "",
    progress: Progress = False,
    **sliders: Iterable[Any],
) -> None:
    """Write one web page on which sliders move some pictures, with no server and no internet.

    It may have 400 positions of the sliders, and 25 MB of pictures. A position at which `draw` raises one of
    stochalloc's errors shows that error's sentence.

    Parameters
    ----------
    draw : callable
        From the sliders' values, by name, to a picture or a list of them.
    path : path
        Ending in .html.
    title : str
        Of the page.
    progress : bool or callable
        As for `solve`.
    **sliders
        The values of one slider or two.

    Examples
    --------
    >>> import pathlib, tempfile, stochalloc as sa
    >>> def cdf(due_date):
    ...     return sa.plots.completion_cdf(sa.solve(sa.example("house").replace(due_date=due_date)))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sa.plots.slider_page(cdf, pathlib.Path(folder, "cdf.html"), due_date=[20, 30])
    """
    if not callable(draw):
        raise MethodError(f"slider_page needs a function that draws as its first argument, not {brief(draw)}.")
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise FileError(f"Sliders need a web page, so {Path(path).name} must end in .html.")
    with watching(progress):
        page = with_sliders(draw, sliders, title, before=f"<h2>{escape(title)}</h2>" * bool(title))
    disk.write(Path(path), page.encode())


def with_sliders(
    draw: Callable[..., Any], sliders: dict[str, Any], title: str, before: str = "", after: str = ""
) -> str:
    """`before` and `after` are HTML that has already been escaped."""
    import panel as pn  # which is slow to import

    values = _checked(sliders)
    frames = _drawn(draw, values)
    options = {name: {_word(value): k for k, value in enumerate(own)} for name, own in values.items()}
    widgets = [pn.widgets.DiscreteSlider(label=_label(name), options=own, width=260) for name, own in options.items()]
    wide = {"sizing_mode": "stretch_width", "disable_math": True}
    cards = pn.pane.HTML(pn.bind(lambda *position: frames[position], *widgets), stylesheets=[_STYLE], **wide)
    parts = pn.pane.HTML(before, **wide), pn.FlexBox(*widgets), cards, pn.pane.HTML(after, **wide)
    page = pn.Column(
        *parts, sizing_mode="stretch_width", max_width=1150, styles={"margin": "auto", "font-family": FONT}
    )
    return embedded(page, title or "stochalloc", embed_states={widget: list(widget.values) for widget in widgets})


def embedded(layout: Any, title: str, **options: Any) -> str:
    """A Panel layout as one page, with its outcome at every position of its widgets."""
    buffer = io.StringIO()
    limits = {"max_states": MOST_POSITIONS, "max_opts": MOST_POSITIONS}
    layout.save(buffer, title=title, resources="inline", embed=True, progress=False, **limits, **options)
    page = _LINKED_ICON.sub("", buffer.getvalue()).replace("<head>", f"<head>{_VIEWPORT}", 1)
    return _LINKED_STYLE.sub(_inlined_style, page)


def _inlined_style(link: re.Match[str]) -> str:
    """Even with its resources inline, Panel would fetch its style sheets from the internet."""
    from panel.io.resources import DIST_DIR

    return f'"url":"data:text/css;base64,{b64encode((DIST_DIR / link[1]).read_bytes()).decode()}"'


def _checked(sliders: dict[str, Any]) -> dict[str, list[Any]]:
    if not 1 <= len(sliders) <= 2:
        raise ProjectError(f"Give one slider or two, as in due_date=range(8, 20); not {len(sliders)}.")
    values = {}
    for name, given in sliders.items():
        is_several = isinstance(given, Iterable) and not isinstance(given, str)
        values[name] = list(islice(given, MOST_POSITIONS + 1)) if is_several else []
        if not 2 <= len(set(map(_word, values[name]))) == len(values[name]):
            raise ProjectError(f"The slider {name} needs two or more different values, not {brief(given)}.")
    if math.prod(map(len, values.values())) > MOST_POSITIONS:
        raise TooLargeError(
            f"The sliders have more than the limit of {MOST_POSITIONS} positions. Give them fewer values."
        )
    return values


def _drawn(draw: Callable[..., Any], values: dict[str, list[Any]]) -> dict[tuple[int, ...], str]:
    """The HTML at each position."""
    positions = list(product(*(range(len(own)) for own in values.values())))
    frames: list[Frame] = []
    for position in positions:
        with stage("Working out every position", len(frames) / len(positions)):
            frames.append(_frame(draw, {name: own[k] for (name, own), k in zip(values.items(), position)}))
    if all(isinstance(frame, str) for frame in frames):
        raise MethodError(f"No position of the sliders gives a picture. {frames[0]}")
    spans = _spans([frame for frame in frames if not isinstance(frame, str)])
    pages: dict[tuple[int, ...], str] = {}
    size = 0
    for position, frame in zip(positions, frames):
        with stage("Drawing every position", len(pages) / len(positions)):
            pages[position] = f"<p>{escape(frame)}</p>" if isinstance(frame, str) else _cards(frame, spans)
        size += len(pages[position])
        if size * len(positions) > (MOST_BYTES if len(pages) == len(positions) else 2 * MOST_BYTES) * len(pages):
            raise TooLargeError(
                f"The pictures come to more than the limit of {MOST_BYTES // 10**6} MB. Give fewer values."
            )
    return pages


def _frame(draw: Callable[..., Any], values: dict[str, Any]) -> Frame:
    try:
        made = draw(**values)
    except StochallocError as error:
        return str(error)
    pictures = list(made) if isinstance(made, list | tuple) else [made]
    if not all(isinstance(picture, Picture) for picture in pictures):
        raise MethodError(f"The function must return a picture or a list of them, not {brief(made)}.")
    return [picture.fitted(_AREA) for picture in pictures]


def _spans(frames: list[list[Picture]]) -> dict[tuple[int, str], tuple[float, float]]:
    """For each picture's place and axis, a span that holds it at every position, so that it is the curve that moves."""
    spans: dict[tuple[int, str], tuple[float, float]] = {}
    for frame in frames:
        for place, picture in enumerate(frame):
            for axis in (axis for axis in (picture.x, picture.y) if not axis.firm):
                ends = *axis.span, *spans.get((place, axis.label), ())
                spans[place, axis.label] = min(ends), max(ends)
    return spans


def _cards(frame: list[Picture], spans: dict[tuple[int, str], tuple[float, float]]) -> str:
    cards = []
    for place, picture in enumerate(frame):
        x, y = (axis if axis.firm else replace(axis, span=spans[place, axis.label]) for axis in (picture.x, picture.y))
        cards.append(f"<div>{picture.heading()}{inline_svg(replace(picture, x=x, y=y), _AREA)}</div>")
    return f'<div class="cards">{"".join(cards)}</div>'


def _label(name: str) -> str:
    return (
        setting_label(name) if name in SETTINGS or name in SHORTHANDS else escape(name.replace("_", " ").capitalize())
    )


def _word(value: Any) -> str:
    return escape(f"{value:.6g}" if isinstance(value, float) else str(value))
