"""The explorer as a whole page."""

import gc
import sys
from functools import cache
from typing import Any

import panel as pn
import panel_material_ui as pmui
from bokeh.themes import Theme
from threadpoolctl import threadpool_limits

from ..model.project import Project
from ..plots.drawing.style import DARK, LIGHT
from .delivery import is_served
from .explorer import Explorer
from .keeper import Keeper, linked_example

_THEME = {
    mode: {"palette": {"primary": {"main": palette["accent"]}}} for mode, palette in (("light", LIGHT), ("dark", DARK))
}
_COMPACT = {
    "& .MuiToolbar-root": {"minHeight": "48px !important"},
    "& .MuiAppBar-root": {"boxShadow": "none", "background": "#0b4f7a", "& svg": {"color": "white"}},
}


def _page(**params: Any) -> Any:
    """A page that ignores Panel's busy flag. The flag is shared by the whole process, so every event of every visitor
    would redraw every page, and its watcher would keep a page alive after its visitor has left."""

    def watchers() -> list[Any]:
        return list(pn.state.param.watchers.get("busy", {}).get("value", []))

    before, page = watchers(), pmui.Page(busy_indicator=None, **params)
    for watcher in watchers():
        if not any(watcher is known for known in before):
            pn.state.param.unwatch(watcher)
    page._watch_busy = lambda: None  # newer versions would attach it again when the page is shown
    return page


@cache
def _tune_process() -> None:
    threadpool_limits(1, user_api="blas")  # the matrices are small, so more threads only spin on cores that others need
    sys.setswitchinterval(0.001)  # the event loop waits this long for a busy thread after each write to a socket
    gc.freeze()  # every full collection stops all visitors, and need not walk the libraries again


def dashboard(project: Project | None = None) -> Any:
    """A page for one visitor; call `.servable()` on it in a script for `panel serve`."""
    _tune_process()
    explorer = Explorer(linked_example() if project is None else project)
    if pn.state.curdoc:  # the page leaves alone whatever the document's theme names, and the pictures style these
        pn.state.curdoc.theme = Theme(json={"attrs": {"Axis": {}, "Legend": {}, "Grid": {}}})
    if is_served():
        explorer._sidebar.append(Keeper(explorer))
    explorer._stage.layout.margin = (0, 12, 8, 12)
    page = _page(
        title="stochalloc",
        sidebar=[explorer._sidebar],
        main=[explorer._stage.layout],
        sidebar_width=290,
        sidebar_resizable=False,
        theme_config=_THEME,
        sx=_COMPACT,
    )
    explorer._set_theme(page.dark_theme)
    page.param.watch(lambda event: explorer._set_theme(event.new), "dark_theme")
    return page
