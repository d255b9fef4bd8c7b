"""The explorer: one project, its sliders and its tabs, in a notebook or on a page."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial
from typing import Any

import panel as pn

from ..examples import EXAMPLES, example
from ..model.errors import MethodError, located
from ..model.project import Project
from ..model.values import choice
from ..plots.drawing.style import DARK, LIGHT
from ..solvers.plan import Plan
from ..timing.engines import Engine, checked
from . import markup, settings
from .cards import PlotCard
from .controls import Controls
from .delivery import is_served, rebuilding, server_loop
from .scene import LIVE_STATES, Memory, Scene
from .settings import Settings
from .stage import Stage
from .tabs import TABS, Tab
from .widgets import Beacon, Text, select
from .worker import Job, Update, Worker, running_loop

OWN = "own"  # the picker's value for a project that is not an example
_EARLIER = "earlier"  # and for the one that it replaced
_FIRST_SECONDS = 3  # for which displaying the explorer may hold up a notebook


class Explorer(pn.viewable.Viewer):
    """The dashboard as a widget. Display it in a notebook, or put it in any Panel layout.

    `settings` holds the sliders' values, `project` is the project with them applied, and `plan` is its solution.
    Chains with more than `max_states` states are simulated.

    >>> import stochalloc as sa
    >>> explorer = sa.ui.Explorer(sa.example("three_activities"))
    >>> explorer.settings.due_date = 12
    >>> explorer.project.due_date, round(explorer.plan.objective, 2)
    (12.0, 50.36)
    """

    def __init__(self, project: Project | None = None, *, max_states: int = LIVE_STATES) -> None:
        super().__init__()
        self.settings = Settings()
        self._memory, self._dark = Memory(Engine.of(max_states=max_states).max_states), False
        self._controls, self._stage = Controls(self.settings), Stage(self._cancel, self._refresh, self._close)
        self._worker, self._dispatch = Worker(self._stage, server_loop()), self._stage.dispatch
        self._tabs: dict[str, Tab] = {}
        self._own: Project | None = None
        self._earlier: Project | None = None
        self._on_change: Callable[[], None] = lambda: None
        self._on_arrival: Callable[[], None] = self._refresh
        self._opening, self._performing, self._live = False, False, not is_served()
        self._picker, self._about = select("Project", self._projects()), Text(margin=(12, 10))
        yours = Text(
            f"<p>{markup.link('Import or edit a project', 'project')}</p>",
            lambda _: setattr(self, "tab", "Project"),
            margin=(0, 12),
        )
        self._sidebar = pn.Column(self._picker, yours, self._controls.layout, self._about, sizing_mode="stretch_width")
        self._set_theme(pn.config.theme == "dark")
        self._open(example(EXAMPLES[0]) if project is None else checked(project))
        self.settings.param.watch(lambda *_: self._refresh(), list(settings.NAMES))
        self._picker.param.watch(self._picked, "value")
        self._stage.menu.param.watch(self._tab_chosen, "active")
        if not self._live:
            pn.state.onload(self._arrived)  # the page is sent first, and filled in once the browser has it
            pn.state.on_session_destroyed(lambda _: self._close())

    @property
    def project(self) -> Project:
        """The project as the sliders stand. Assign to it to open another."""
        return settings.apply(self._base, self.settings.param.values())

    @project.setter
    def project(self, project: Project) -> None:
        self._open(checked(project))

    @property
    def plan(self) -> Plan:
        """The best plan for `project`. It is never stale: if the view is still solving, this solves too."""
        return Scene(self.project, self._memory).plan

    @property
    def tab(self) -> str:
        """The title of the open tab. Assign to it to open another."""
        return self._titles[self._stage.menu.active]

    @tab.setter
    def tab(self, title: str) -> None:
        with located(place="The tab"):
            self._stage.menu.active = self._titles.index(choice(title, self._titles, MethodError))

    def __panel__(self) -> Any:
        side = pn.Column(self._sidebar, width=270)
        if running_loop() and not is_served():
            # A notebook loses whatever is sent before its output is on screen, so we fill it in now and then wait.
            self._live = False
            self._stage.expect(hold=False)
            self._worker.attempt(self._job(), _FIRST_SECONDS)
            self._stage.rest()
            side.append(Beacon(self._arrived))
            self._picker.param.watch(lambda event: self._dispatch(partial(self._set_theme, event.new)), "dark_theme")
        main = pn.Column(self._stage.layout, styles={"flex": "1 1 420px", "min-width": "0"})
        return pn.FlexBox(side, main, sizing_mode="stretch_width")

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        if not pn.extension._loaded:
            pn.extension(inline=True)  # inline, or the output would be blank offline
        return super()._repr_mimebundle_(include, exclude)

    def __repr__(self, depth: int = 0) -> str:
        return f"<Explorer of {self._base.name!r}>"

    @property
    def _titles(self) -> list[str]:
        return [tab.title for tab in TABS[self._base.kind]]

    def _open(self, project: Project, *, keep_tabs: bool = False) -> None:
        """Make `project` the one that the sliders start from. An edit keeps the tabs, so that typing is not lost."""
        title = self._stage.tab.title if self._stage.tab else ""
        name = next((name for name in EXAMPLES if project == example(name)), OWN)
        self._base = project.with_defaults()
        if name == OWN:
            if self._own and not (keep_tabs and self._picker.value == OWN and project.name == self._own.name):
                self._earlier = self._earlier if project == self._own else self._own
            self._own = project
        self._tabs = {title: self._tabs[title]} if keep_tabs else {}
        self._memory.clear()
        self._opening = True
        try:
            with self._rebuilding():
                self._controls.fit(self._base)
                self._picker.param.update(options=self._projects(), value=name)
                self._about.html = markup.notes([project.name * (name == OWN), project.description, *self._base.notes])
                active = self._titles.index(title) if title in self._titles else 0
                self._stage.menu.param.update(items=self._titles, active=active)
                self._show_tab()
        finally:
            self._opening = False
        self._refresh(hold=False)

    def _list_projects(self) -> None:
        self._picker.options = self._projects()

    def _projects(self) -> dict[str, str]:
        """The labels are fixed, since the closed picker does not follow a change of label."""
        yours = {"Your project": OWN} if self._own else {}
        yours |= {"Your earlier project": _EARLIER} if self._earlier else {}
        return yours | {example(name).name: name for name in EXAMPLES}

    def _rebuilding(self) -> Any:
        return rebuilding() if self._live and is_served() else nullcontext()

    def _arrived(self) -> None:
        self._live = True
        self._on_arrival()

    def _picked(self, event: Any) -> None:
        if not self._opening:
            self._open({OWN: self._own, _EARLIER: self._earlier}.get(event.new) or example(event.new))

    def _tab_chosen(self, _: object) -> None:
        if not self._opening:
            with self._rebuilding():
                self._show_tab()
            self._refresh(hold=False)

    def _show_tab(self) -> None:
        if self.tab not in self._tabs:
            self._tabs[self.tab] = TABS[self._base.kind][self._stage.menu.active](self)
        self._controls.offer_goals(self._tabs[self.tab].uses_goals)
        if self._stage.tab is not self._tabs[self.tab]:
            self._stage.show_tab(self._tabs[self.tab])

    def _refresh(self, hold: bool = True) -> None:
        if self._live and not self._opening:
            self._on_change()
            if not self._performing:
                self._stage.expect(hold)
                self._worker.submit(self._job())

    def _job(self) -> Job:
        return partial(self._updates, self._base, self.settings.param.values(), self._tabs[self.tab])

    def _perform(self, job: Job) -> None:
        """Do something that a slider must not interrupt, such as an upload. Its update starts the next solve."""

        def applied(update: Update) -> None:
            self._performing = False
            update()

        def guarded() -> Iterator[Update]:
            try:
                yield from (partial(applied, update) for update in job())
            except Exception:
                self._performing = False
                raise

        self._performing = True
        self._stage.expect(hold=True)
        self._worker.submit(guarded)

    def _updates(self, base: Project, values: dict[str, Any], tab: Tab) -> Iterator[Update]:
        scene = Scene(settings.apply(base, values), self._memory, settings.goals(base, values))
        yield self._stage.answer_with(scene.plan)
        yield from tab.updates(scene)

    def _cancel(self) -> None:
        self._performing = False
        self._worker.cancel()
        self._stage.cancelled()

    def _close(self) -> None:
        """The visitor has left."""
        self._worker.cancel()
        self._stage.rest()
        self._memory.clear()

    def _set_theme(self, dark: bool) -> None:
        self._dark, palette = dark, DARK if dark else LIGHT
        colors = {f"--{role}": color for role, color in palette.items()} | {"--line": palette["faint"] + "88"}
        self._sidebar.styles = self._stage.layout.styles = colors
        for card in (card for tab in self._tabs.values() for card in tab.cards):
            if isinstance(card, PlotCard):
                card.canvas.set_theme(dark)
