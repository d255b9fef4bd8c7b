"""The explorer: the dashboard as a widget, with parameters for code to read, set and watch."""

from typing import Any

import panel as pn
import param

from ..examples import EXAMPLES
from ..model.errors import StochallocError
from ..model.project import Project
from ..solvers.plan import Plan
from ..timing.engines import Engine, checked
from .events.navigation import go, show
from .runtime import workarounds
from .runtime.worker import running_loop
from .scene import LIVE_STATES, Scene
from .session import Session
from .state.state import Document, State

_FIRST_SECONDS = 3  # for which displaying the explorer may hold up a notebook
_NEEDS_JUPYTER_BOKEH = "Here the explorer needs jupyter_bokeh: run `%pip install jupyter_bokeh` and restart the kernel."


class _Live(param.Parameter):
    """A parameter that is read afresh from its owner's `_read_name`, and written through its `_write_name`."""

    def __init__(self, doc: str) -> None:
        super().__init__(doc=doc)

    def __get__(self, owner: Any, kind: type) -> Any:
        if owner is None or not hasattr(owner, "session"):
            return super().__get__(owner, kind)
        return getattr(owner, f"_read_{self.name}")()

    def __set__(self, owner: Any, value: Any) -> None:
        getattr(owner, f"_write_{self.name}")(value)

    def announce(self, owner: Any, value: Any) -> None:
        """Tell the watchers, if the value is new to them."""
        known = super().__get__(owner, type(owner))
        if value is not known and value != known:
            super().__set__(owner, value)


class Explorer(pn.viewable.Viewer):
    """The dashboard as a widget. Display it in a notebook, or put it in any Panel layout.

    `project`, `plan` and `tab` are parameters, so `pn.bind`, `param.watch` and `rx` work on them.

    Parameters
    ----------
    project : Project, optional
        By default, the first example.
    max_states : int
        Chains with more states than this are simulated.

    Attributes
    ----------
    settings : param.Parameterized
        The sliders' values, such as `due_date`, `lateness_cost`, `bounds` and `uncertainty`.

    Examples
    --------
    >>> import panel as pn, stochalloc as sa
    >>> explorer = sa.ui.Explorer(sa.example("three_activities"))
    >>> beside = pn.Column(explorer, pn.bind(sa.plots.gantt, explorer.param.plan))
    >>> explorer.settings.due_date = 12
    >>> explorer.project.due_date, round(explorer.plan.objective, 2)
    (12.0, 50.36)
    """

    project = _Live("The project as the sliders stand. Assign to it to open another.")
    plan = _Live("The best plan for the project. It is never stale: if the view is still solving, reading solves too.")
    tab = _Live("The title of the open view. Assign to it to open another.")

    def __init__(self, project: Project | None = None, *, max_states: int = LIVE_STATES) -> None:
        super().__init__()
        document = Document.of_example(EXAMPLES[0]) if project is None else Document.of(checked(project))
        session = Session(State.of(document), Engine.of(max_states=max_states).max_states)
        session.theme = "dark" if pn.config.theme == "dark" else ""
        session.refresh()
        session.on_change = self._announce
        session.on_plan = lambda plan: self.param.plan.announce(self, plan)
        session.wants_plan = lambda: self._is_watched("plan")
        self.session = session
        self.settings = session.mirror.settings
        self.param.tab.announce(self, self.tab)
        self.param.project.announce(self, self.project)
        if session.document:
            pn.state.on_session_destroyed(lambda _: session.close())

    def __panel__(self) -> Any:
        session = self.session
        if running_loop() and not session.document:
            session.stage.expect()  # so that a saved notebook shows results, and not an empty frame
            session.worker.attempt(session.job(), _FIRST_SECONDS)
        session.screen.take_snapshot()
        return session.screen

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        if workarounds.lacks_jupyter_bokeh():
            return {"text/plain": _NEEDS_JUPYTER_BOKEH}, {}
        workarounds.load_extension()
        return super()._repr_mimebundle_(include, exclude)

    def __repr__(self, depth: int = 0) -> str:
        return f"<Explorer of {self.session.state.document.name!r}>"

    def _read_project(self) -> Project:
        document = self.session.state.document
        return document.baseline.applied(document.settings)

    def _write_project(self, project: Project) -> None:
        self.session.change(show(self.session.state, Document.of(checked(project))))

    def _read_plan(self) -> Plan:
        return Scene(self.project, self.session.tools.memory).plan

    def _write_plan(self, _: object) -> None:
        raise AttributeError("The plan follows from the project and the settings; change those.")

    def _read_tab(self) -> str:
        return self.session.state.tab

    def _write_tab(self, title: str) -> None:
        self.session.change(go(self.session.state, title), is_step=False)

    def _is_watched(self, name: str) -> bool:
        return bool(self.param.watchers.get(name, {}).get("value"))

    def _announce(self) -> None:
        """Impossible settings make no project, so its watchers keep the last one."""
        self.param.tab.announce(self, self.tab)
        if not self._is_watched("project"):
            return
        try:
            project = self.project
        except StochallocError:
            return
        self.param.project.announce(self, project)
