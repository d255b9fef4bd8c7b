"""The pages of the site: one for each notebook, and a first one with the four plots."""

import json
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

from .. import plots
from ..course import notebooks
from ..examples import example
from ..files import disk
from ..model.progress import stage
from ..plots.drawing.page import bokeh_library
from ..plots.drawing.picture import Picture
from ..plots.drawing.style import FONT, LIGHT
from ..plots.sliders import with_sliders
from ..solvers.continuous.pareto import pareto_front
from ..solvers.solve import solve
from . import outputs
from .cells import run
from .prose import code, prose

_TITLE = "Projects under uncertainty"
_SLIDERS = {"due_date": [8, 10, 12, 14, 16, 18, 20], "lateness_cost": [3, 4, 5, 6]}
_STYLE = f"""
body {{ font: 16px/1.5 {FONT}; color: {LIGHT["ink"]}; background: white; }}
body {{ max-width: 960px; margin: auto; padding: 16px; }}
a, summary {{ color: {LIGHT["accent"]}; cursor: pointer; }} nav {{ display: flex; gap: 24px; }}
pre {{ margin: 8px 0; padding: 8px 12px; font-size: 13px; overflow-x: auto; }}
pre:has(code), .panel {{ padding: 8px 12px; border-radius: 6px; background: {LIGHT["grid"]}; }}
.output, .math.block {{ overflow-x: auto; overflow-y: hidden; padding: 4px 0; }} .output {{ font-size: 14px; }}
.output h3, .output p {{ margin: 2px 0; }} iframe {{ width: 100%; min-width: 940px; height: 500px; border: 0; }}
@media (min-width: 980px) {{ .narrow {{ display: none; }} }}
table {{ border: 0; border-collapse: collapse; margin: 8px 0; }}
th, td {{ padding: 2px 10px; border: 0; border-bottom: 1px solid {LIGHT["grid"]}; }}
"""


class Chapter(NamedTuple):
    name: str  # of its page, without the ending
    title: str
    cells: list[tuple[str, str]]  # the kind and the text of each


def write_site(folder: Path) -> Path:
    """Run every notebook, and write the pages. Pages that are there already are replaced. Returns the first one."""
    disk.make_folder(folder)
    chapters = [_read(path) for path in notebooks()]
    files = {"bokeh.js": bokeh_library(), "style.css": _STYLE}
    for done, chapter in enumerate(chapters):
        with stage(f"Running {chapter.name}", done / (len(chapters) + 1)):
            files |= _pages(chapter, chapters[done + 1] if done + 1 < len(chapters) else None)
    with stage("Drawing the four plots", len(chapters) / (len(chapters) + 1)):
        files["index.html"] = _first_page(chapters)
    for name, text in files.items():
        disk.write(folder / name, text.encode())
    return folder / "index.html"


def _read(path: Path) -> Chapter:
    cells = [(cell["cell_type"], "".join(cell["source"])) for cell in json.loads(disk.read(path))["cells"]]
    return Chapter(path.stem, cells[0][1].splitlines()[0].lstrip("# "), cells)


def _pages(chapter: Chapter, following: Chapter | None) -> dict[str, str]:
    """Its own page, and those in its frames."""
    variables: dict[str, Any] = {"__name__": "__main__"}
    files: dict[str, str] = {}
    parts = []
    for number, (kind, text) in enumerate(chapter.cells):
        if kind == "markdown":
            parts.append(prose(text))
            continue
        printed, value = run(text, variables)
        html, framed = outputs.shown(value, f"{chapter.name}_{number}.html")
        files |= framed
        parts += [code(text), f'<div class="output">{outputs.printed(printed)}{html}</div>']
    links = f'<nav><a href="index.html">Contents</a>{_link(following, "Next: ") if following else ""}</nav>'
    head = (
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<title>{escape(chapter.title)}</title><link rel="icon" href="data:,">'
        '<link rel="stylesheet" href="style.css"><script src="bokeh.js"></script>'
    )
    page = f'<!DOCTYPE html><html lang="en"><head>{head}</head><body>{links}{"".join(parts)}{links}</body></html>'
    return files | {f"{chapter.name}.html": page}


def _first_page(chapters: list[Chapter]) -> str:
    before = (
        f"<h1>{_TITLE}</h1><p>Three activities take a random time. More resource makes each faster and dearer, "
        "and lateness has its price. Move the sliders to see the best plan change. The course is below.</p>"
    )
    after = "<h2>The course</h2>" + "".join(f"<p>{_link(chapter)}</p>" for chapter in chapters)
    return with_sliders(_four_plots, _SLIDERS, _TITLE, before, after)


def _four_plots(**settings: float) -> list[Picture]:
    project = example("three_activities").varied(**settings)
    plan = solve(project)
    return [
        plots.markov_chain(plan),
        plots.fibonacci_search(solve(project, "fibonacci"), optimum=plan, relative=True),
        plots.completion_cdf(plan),
        plots.pareto_front(pareto_front(project), plan),
    ]


def _link(chapter: Chapter, before: str = "") -> str:
    return f'<a href="{chapter.name}.html">{before}{escape(chapter.title)}</a>'
