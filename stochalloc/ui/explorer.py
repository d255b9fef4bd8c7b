"""The explorer: the dashboard as a widget, with parameters for code to read, set and watch."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import panel as pn
import param

from ..examples import EXAMPLES
from ..model.errors import MethodError, StochallocError, located
from ..model.project import Project, checked
from ..model.values import choice
from ..solvers.plan import Plan
from ..timing.engines import Engine
from .events.navigation import go, show
from .html.cards import MOST_GUESTS
from .runtime import workarounds
from .runtime.worker import running_loop
from .scene import LIVE_STATES, Scene
from .session import Session
from .state.settings import ALIASES, Limit, control_names
from .state.state import Document, State
from .tabs import views_in
from .tabs.own import menu_of

_FIRST_SECONDS = 3  # for which displaying the explorer may hold up a notebook
_UNKNOWN = ""  # an error that nobody has followed, so that the first watcher hears of whatever comes next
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

    `project`, `plan`, `error`, `tab` and `views` are parameters, so `pn.bind`, `param.watch` and `rx` work on them.

    Parameters
    ----------
    project : Project, optional
        By default, the first example.
    max_states : int
        Chains with more states than this are simulated.
    tab : str, optional
        The title of the view to open.
    views : list, optional
        The views to offer. Each is a title; `...` for all the usual ones; a function of the plan, which makes a view
        of one card; or a dict from a title to its cards. A card is a `Picture`, anything that Panel can show, or a
        function of the plan that returns either.
    **settings
        Where the sliders start.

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
    error = _Live("Why there is no plan, as a sentence; or None. While there is none, watchers of `plan` hear nothing.")
    views = _Live("The views on offer, as for the argument. Add your own with `explorer.views += [function]`.")
    tab = _Live("The title of the open view. Assign to it to open another.")

    def __init__(
        self,
        project: Project | None = None,
        *,
        max_states: int = LIVE_STATES,
        tab: str | None = None,
        views: Iterable[Any] | None = None,
        **settings: Any,
    ) -> None:
        super().__init__()
        document = Document.of_example(EXAMPLES[0]) if project is None else Document.of(checked(project))
        state = State.of(document)
        self._views: Any = [...] if views is None else _kept(views)
        state = state if views is None else _offering(state, self._views)
        session = Session(state if tab is None else go(state, tab), Engine.of(max_states=max_states).max_states)
        session.theme = "dark" if pn.config.theme == "dark" else ""
        session.screen.open_rooms(MOST_GUESTS)
        workarounds.add_limit_slider(Limit)
        self.settings = session.mirror.settings
        with session.changing():
            session.mirror.show(document)
            with located(place="The setting"):
                names = (*control_names(), *ALIASES)
                self.settings.param.update({choice(name, names): value for name, value in settings.items()})
        session.on_change = self._announce
        session.on_plan = self._announce_plan
        session.wants_plan = lambda: self._is_watched("plan") or self._is_watched("error")
        self.session = session
        self.param.views.announce(self, self._views)
        self._announce(everything=True)
        if session.document:
            pn.state.on_session_destroyed(lambda _: session.close())

    def __panel__(self) -> Any:
        session = self.session
        if running_loop() and not session.document:
            session.results.expect()  # so that a saved notebook shows results, and not an empty frame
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

    def _read_error(self) -> str | None:
        try:
            self._read_plan()
        except StochallocError as error:
            return str(error)
        return None

    def _write_error(self, _: object) -> None:
        raise AttributeError("The error follows from the project and the settings; change those.")

    def _read_views(self) -> list[Any]:
        return list(self._views)

    def _write_views(self, views: Iterable[Any]) -> None:
        kept = _kept(views)
        self.session.change(_offering(self.session.state, kept))
        self._views = kept
        self.param.views.announce(self, kept)

    def _read_tab(self) -> str:
        return self.session.state.tab

    def _write_tab(self, title: str) -> None:
        self.session.change(go(self.session.state, title), is_step=False)

    def _is_watched(self, name: str) -> bool:
        return bool(self.param.watchers.get(name, {}).get("value"))

    def _announce_plan(self, answer: Plan | StochallocError) -> None:
        if isinstance(answer, Plan):
            self.param.plan.announce(self, answer)
        self.param.error.announce(self, None if isinstance(answer, Plan) else str(answer))

    def _announce(self, everything: bool = False) -> None:
        """Impossible settings make no project, so its watchers keep the last one."""
        self.param.tab.announce(self, self.tab)
        if not self._is_watched("error"):
            self.param.error.announce(self, _UNKNOWN)
        if everything or self._is_watched("project"):
            try:
                project = self.project
            except StochallocError:
                return
            self.param.project.announce(self, project)


def _kept(views: Any) -> list[Any]:
    return [views] if isinstance(views, str | Mapping) or callable(views) else list(views)


def _offering(state: State, views: list[Any]) -> State:
    """The open view stays open, if it is still on offer."""
    own, listed = menu_of(views)
    state = replace(state, own_views=own, listed_views=listed)
    offered = [title for title in listed if title in views_in(state)]
    if not offered:
        raise MethodError(f"None of these views applies to {state.document.project.model.description}.")
    return go(state, state.tab if state.tab in offered else offered[0])
