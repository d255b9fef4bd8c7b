"""The explorer as a whole page."""

from typing import Any

import panel as pn
import panel_material_ui as pmui
from bokeh.themes import Theme

from ..model.project import Project
from ..plots.style import DARK, LIGHT
from .explorer import Explorer

_THEME = {
    mode: {"palette": {"primary": {"main": palette["accent"]}}} for mode, palette in (("light", LIGHT), ("dark", DARK))
}
_COMPACT = {
    "& .MuiToolbar-root": {"minHeight": "48px !important"},
    "& .MuiAppBar-root": {"boxShadow": "none", "background": "#0b4f7a", "& svg": {"color": "white"}},
}


def dashboard(project: Project | None = None) -> Any:
    """A page for one visitor; call `.servable()` on it in a script for `panel serve`."""
    explorer = Explorer(project)
    if pn.state.curdoc:  # the page leaves alone whatever the document's theme names, and the pictures style these
        pn.state.curdoc.theme = Theme(json={"attrs": {"Axis": {}, "Legend": {}, "Grid": {}}})
    explorer._stage.layout.margin = (0, 12, 8, 12)
    page = pmui.Page(
        title="stochalloc",
        sidebar=[explorer._sidebar],
        main=[explorer._stage.layout],
        sidebar_width=290,
        sidebar_resizable=False,
        busy_indicator=None,
        theme_config=_THEME,
        sx=_COMPACT,
    )
    explorer._set_theme(page.dark_theme)
    page.param.watch(lambda event: explorer._set_theme(event.new), "dark_theme")
    return page
