"""A project's network as marks: a box for each activity, which says as much as there is room for.

A network that is too large to read is drawn as dots, and its boxes appear when it is enlarged enough.
"""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from ...model.caching import forgettable
from ...model.network import Network
from ...model.project import Project
from .arrows import arrowheads, lines
from .layout import Layout, layered
from .marks import Mark, Size, labels, mark
from .names import full_names, short_labels, titles
from .style import hue, text_width

_LINE = 13.6  # pixels from one line of text to the next
_MARGIN = np.array([10, 9])  # inside a box
_GAP = np.array([16, 3])  # between boxes
_SQUEEZE = 11 / 9  # type shrinks down to 9px before anything is left out
_MOST_SLACK = 2.5  # times the room that a box needs, in a network that must be enlarged
_MOST_REDUCED = 400  # activities
_MOST_LINKS = 20_000


class _Boxes(NamedTuple):
    texts: list[str]
    pixels: np.ndarray  # their width and height
    font: float
    zoom: float


def diagram(
    project: Project,
    size: Size,
    notes: Sequence[str] | None = None,
    shade: np.ndarray | None = None,
    hover: Mapping[str, Any] | None = None,
    doubled: Sequence[int] = (),
) -> dict[str, Mark]:
    """Boxes in each activity's colour, with a note under the name if it fits. `doubled` get two borders."""
    words = _link_words(project)
    layout = layered(_essential(project.model.network) if project.model.precedence.is_plain else project.model.network)
    room = np.array(size) / (layout.columns, layout.rows)
    word_width = max(map(text_width, words.values()), default=0) * 9 / 11
    gap = _GAP + np.array([word_width, 0])
    boxes = _fitted(project, notes, room, gap)
    if boxes.zoom > 1 and words:  # names matter more than the words on links
        gap = _GAP
        boxes = _fitted(project, notes, room, gap)
    zoom = boxes.zoom
    fullest = _with_notes(_wrapped(titles(project, 48), 20), notes)
    boxes, closer = _roomier(boxes, _pixels(fullest), room * zoom - gap)
    places, routes = _placed(layout, boxes, gap, size)
    half = boxes.pixels / 2 / size / zoom

    def edges(grow: float, rows: Any = slice(None)) -> dict[str, Any]:
        reach = half + grow / np.array(size) / zoom
        corners = np.hstack([places - reach, places + reach])[rows]
        return {**dict(zip(("left", "bottom", "right", "top"), corners.T)), "zoom": zoom}

    colors = [hue(position) for position in range(len(places))]
    hover = {"Activity": full_names(project), **(hover or {})}
    marks = _links(project, routes, words, is_faint=zoom > 1)
    marks["heads"] = arrowheads(list(routes.values()), size, [boxes.pixels + 2] * len(routes), zoom=zoom)
    if zoom > 1:
        marks |= _dots(places, colors, shade, hover, min(size[0] / layout.columns, size[1] / layout.rows))
    marks["doubled"] = mark("quad", **edges(4, list(doubled)), fill_color=None, line_color="ink", border_radius=8)
    border = {"fill_color": "paper", "line_color": colors, "line_width": 2, "border_radius": 5}
    marks["boxes"] = mark("quad", **edges(0), **border, hover=hover if zoom == 1 else {})
    if shade is not None:
        marks["shade"] = mark(
            "quad", **edges(-1), fill_color="warning", fill_alpha=shade, line_color=None, border_radius=4
        )
    font = {"text_font_size": f"{boxes.font:.3g}px", "text_line_height": 1.05, "zoom": zoom}
    is_all_said = sum(map(len, boxes.texts)) >= sum(map(len, fullest))
    marks["names"] = labels(places, boxes.texts, **font, until=None if is_all_said else closer)
    if not is_all_said:
        marks["full names"] = labels(places, fullest, text_line_height=1.05, zoom=closer)
    if words:
        spots = _link_spots({link: routes[link] for link in words if link in routes}, size[1] * zoom)
        style: dict[str, Any] = {"text_font_size": "9px", "text_color": "muted", "background_fill_color": "paper"}
        style["zoom"] = max(zoom, word_width / (room[0] - boxes.pixels[0] / zoom))
        marks["link types"] = labels(spots.values(), [words[link] for link in spots], **style)
    return marks


def reading_note(project: Project, marks: Mapping[str, Mark]) -> str:
    """What a caption should add about a diagram."""
    note = " Zoom in to read the names." * (marks["names"].zoom > 1)
    if not note and "link types" in marks and marks["link types"].zoom > 1:
        note = " Dashed links have a type or a lag: hover, or zoom in."
    links = sum(map(len, project.model.network.predecessors))
    if links > _MOST_LINKS:
        note += f" Only {len(marks['heads']):,} of its {links:,} links are drawn."
    return note


def _fitted(project: Project, notes: Sequence[str] | None, room: np.ndarray, gap: np.ndarray) -> _Boxes:
    """The fullest wording that fits or, if none does, the labels alone, with the zoom that they need."""
    wordings = [list(short_labels(project))]
    if (room * _SQUEEZE >= gap + _MARGIN + (7, _LINE)).all():
        wordings = [*_wordings(project, int(room[0] / 6.5))]
    if notes is not None:
        wordings = [_with_notes(names, notes) for names in wordings] + wordings
    for texts in wordings:
        pixels = _pixels(texts)
        squeeze = max(((pixels + gap) / room).max(), 1)
        if squeeze <= _SQUEEZE:
            return _Boxes(texts, pixels / squeeze, 11 / squeeze, 1.0)
    texts = list(short_labels(project))
    pixels = _pixels(texts) / _SQUEEZE
    return _Boxes(texts, pixels, 11 / _SQUEEZE, max(float(((pixels + gap) / room).max()), 1.0))


def _roomier(boxes: _Boxes, wanted: np.ndarray, most: np.ndarray) -> tuple[_Boxes, float]:
    """The boxes, grown towards the shape of a fuller wording, and the zoom at which that fits them."""
    pixels = np.maximum(boxes.pixels, wanted * np.clip((most / wanted).min(), 0, 1))
    return boxes._replace(pixels=pixels), boxes.zoom * max(float((wanted / pixels).max()), 1.05)


def _with_notes(names: list[str], notes: Sequence[str] | None) -> list[str]:
    return names if notes is None else [f"{name}\n{note}".strip() for name, note in zip(names, notes)]


def _wordings(project: Project, letters: int) -> Iterator[list[str]]:
    """From the fullest down."""
    for width in (letters - 3, letters - 6):
        yield _wrapped(titles(project, max(3 * width - 4, 1)), width)
    yield _wrapped(titles(project, max(2 * letters - 12, 1)), letters - 5)
    yield list(short_labels(project))
    yield _wrapped(short_labels(project), 1)


def _wrapped(names: Sequence[str], width: int) -> list[str]:
    wrapper = textwrap.TextWrapper(max(width, 1), break_long_words=False)
    return [name if len(name) <= width else wrapper.fill(name) for name in names]


def _pixels(texts: list[str]) -> np.ndarray:
    width = max(max(map(text_width, texts)), 16)
    return _MARGIN + np.array([width, _LINE * (1 + max(text.count("\n") for text in texts))])


def _placed(layout: Layout, boxes: _Boxes, gap: np.ndarray, size: Size) -> tuple[np.ndarray, dict[Any, np.ndarray]]:
    """Enlarging stretches both ways, so a long or a tall network is narrowed to keep neighbours in sight."""
    room = np.array(size) * boxes.zoom / (layout.columns, layout.rows)
    share = np.minimum(_MOST_SLACK * (boxes.pixels + gap) / room, 1) if boxes.zoom > 1 else 1
    links = list(layout.routes)[:: (len(layout.routes) - 1) // _MOST_LINKS + 1 or 1]
    return 0.5 + (layout.places - 0.5) * share, {link: 0.5 + (layout.routes[link] - 0.5) * share for link in links}


def _dots(
    places: np.ndarray, colors: list[str], shade: np.ndarray | None, hover: dict[str, Any], room: float
) -> dict[str, Mark]:
    size = float(np.clip(0.7 * room, 3, 12))
    x, y = places.T
    if shade is None:
        return {"dots": mark("scatter", x=x, y=y, size=size, fill_color=colors, line_color=None, hover=hover)}
    strength = shade / (shade.max() or 1)
    return {
        "dots": mark("scatter", x=x, y=y, size=size, fill_color="faint", line_color=None, hover=hover),
        "lit": mark("scatter", x=x, y=y, size=size + 2, fill_color="warning", fill_alpha=strength, line_color=None),
    }


def _link_words(project: Project) -> dict[tuple[int, int], str]:
    """The type and the lag of each link that is not plain, by the positions of its ends."""
    model = project.model
    words: dict[tuple[int, int], list[str]] = {}
    for target, activity in enumerate(() if model.precedence.is_plain else model.activities):
        for link in activity.links:
            lag = f"{link.wait:+.3g}" if link.wait else f"{100 * link.share:+.3g}%" * bool(link.share)
            words.setdefault((model.position[link.id], target), []).append(link.type + lag)
    return {link: "\n".join(each) for link, each in words.items() if each != ["FS"]}


def _links(project: Project, routes: dict[Any, np.ndarray], words: dict[Any, str], is_faint: bool) -> dict[str, Mark]:
    alpha = float(np.clip(1500 / max(len(routes), 1), 0.3, 1))
    style = {"line_color": "faint", "line_width": 0.7 if is_faint else 1.3, "line_alpha": alpha}
    plain = [link for link in routes if link not in words]
    ends = {"From": [project.ids[source] for source, _ in plain], "To": [project.ids[target] for _, target in plain]}
    marks = {"links": replace(mark("multi_line", **lines([routes[link] for link in plain]), **style), listed=ends)}
    typed = [link for link in routes if link in words]
    if typed:
        names = full_names(project)
        hover = {
            "From": [names[source] for source, _ in typed],
            "To": [names[target] for _, target in typed],
            "Link": [words[link].replace("\n", ", ") for link in typed],
        }
        style |= {"line_color": "muted", "line_dash": "dashed"}
        marks["typed links"] = mark("multi_line", **lines([routes[link] for link in typed]), **style, hover=hover)
    return marks


def _link_spots(routes: dict[Any, np.ndarray], height: float) -> dict[Any, np.ndarray]:
    """Each label goes in the middle of a stretch of its link, which lies between two columns, clear of other labels."""
    taken = set()
    spots = {}
    for link, route in routes.items():
        middles = (route[1:] + route[:-1]) / 2
        cells = [(round(x * 1e6), round(y * height / 12)) for x, y in middles]
        choice = next((k for k in reversed(range(len(cells))) if cells[k] not in taken), None)
        if choice is not None:
            taken.add(cells[choice])
            spots[link] = middles[choice]
    return spots


@forgettable
@lru_cache(maxsize=16)
def _essential(network: Network) -> Network:
    """Without the links that others imply, unless the network is too large for that to be quick."""
    if len(network) > _MOST_REDUCED:
        return network
    graph = nx.transitive_reduction(network.graph())
    return Network(tuple(tuple(sorted(graph.predecessors(node))) for node in range(len(network))))
