"""One visitor's state, and the loop that keeps their screen in step with it.

Anything that happens changes the state and calls `refresh`. That redraws the frame at once, and hands the rest to a
worker as one job, which abandons the job before it.
"""

from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from ..model.errors import MethodError, StochallocError, located
from ..model.project import Project
from ..model.settings import not_given
from ..model.values import choice
from ..solvers.plan import Plan
from . import entered, frame, markup, workarounds
from .commands import Commands
from .headline import headline
from .keeper import Keeper
from .markup import Html, joined
from .scene import Memory, Scene
from .screen import Event, Screen
from .settings import NAMES, Baseline, Settings
from .shelf import Shelf
from .sliders import Sliders
from .stage import Stage
from .tabs import Tab, views_for
from .teaching.teacher import Teacher
from .worker import Job, Update, Worker, let_it_paint


class Session:
    """`on_change` is called after each change of state, and `on_plan` with each best plan, if `wants_plan` says so."""

    def __init__(self, max_states: int) -> None:
        self.document = workarounds.served_document()
        self.settings = Settings()
        self.memory = Memory(max_states)
        self.shelf = Shelf()
        self.screen = Screen(self.hear, is_served=bool(self.document))
        self.stage = Stage(self.screen, self.document, self.close)
        self.worker = Worker(self.stage, workarounds.server_loop(self.document))
        self.teacher = Teacher(self)
        self.keeper = Keeper(self)
        self.has_asked = True  # for a better plan than the project as entered
        self.is_live = not self.document  # a served page is sent first, and filled in once the browser has it
        self.has_left = False
        self.openings = 0  # how many times a project has been begun
        self.theme = ""  # until the visitor picks one, that of the page around
        self.notice = Html()
        self.pins: dict[str, Plan] = {}  # scenarios, by name
        self.on_change: Callable[[], None] = lambda: None
        self.on_plan: Callable[[Plan], None] = lambda plan: None
        self.wants_plan: Callable[[], bool] = lambda: False
        self._commands = Commands(self)
        self._tabs: dict[str, Tab] = {}
        self._title = ""
        self._depth = 0  # of nested changes
        self._is_performing = False
        self.screen.regions["page"] = frame.page(bool(self.document))
        self.settings.param.watch(lambda *_: self.refresh(), list(NAMES))

    @property
    def tab(self) -> Tab:
        return self._tabs[self._title]

    @property
    def is_optimised(self) -> bool:
        """A look at a view that needs a plan does not change what the other views show."""
        return self.has_asked or self.tab.needs_plan

    @property
    def project(self) -> Project:
        """The project as the sliders stand."""
        return self.baseline.applied(self.settings.as_dict())

    @property
    def last_good(self) -> Project:
        """That project or, if the sliders are impossible, the last that they allowed."""
        with suppress(StochallocError):
            self._last_good = self.project
        return self._last_good

    @property
    def lacks_due_date(self) -> bool:
        """Whether the project is as entered, and its due date would be one that was invented for it."""
        is_untouched = self.settings.due_date == self.baseline.values["due_date"]
        return not self.is_optimised and is_untouched and entered.has_invented_due_date(self.baseline.project)

    def has_outdated(self, note: str) -> bool:
        """Whether a note is about an assumed setting that has since been given, or is not in use yet."""
        moot = [*self.baseline.moved(self.settings.as_dict())]
        moot += [] if self.is_optimised else ["lateness_cost"]
        moot += ["due_date"] if self.lacks_due_date else []
        return note.startswith(tuple(map(not_given, moot)))

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Make several changes, and refresh once."""
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1
            self.refresh()

    def prepare(self, project: Project) -> None:
        """In the job that makes a project, do the slow part of showing it, which would hold up every visitor."""
        with suppress(StochallocError):
            Baseline(project)  # what this needs is then kept on the project's model
            self.keeper.prepare(project)

    def open(self, project: Project, *, as_entered: bool = False) -> None:
        """Put a project on the shelf and show it."""
        self.shelf.add(project)
        self.begin(project, as_entered)

    def begin(self, project: Project, as_entered: bool = False) -> None:
        """Show the shelf's current project from the start, in the same view if it has that view."""
        with self.changing():
            self._tabs = {title: tab for title, tab in self._tabs.items() if tab.outlasts_project}
            self.openings += 1
            self.pins = {}
            self.has_asked = not as_entered
            self.stage.clear_headline()
            self._adopt(project)

    def edit(self, project: Project) -> None:
        """Change the project itself. The open view stays as it is, so that nothing typed is lost."""
        with self.changing():
            self.shelf.edit(project)
            self._tabs = {self._title: self.tab}
            self._adopt(project)

    def go(self, title: str) -> None:
        with located(place="The tab"):
            view = self.views[choice(title, self.views, MethodError)]
        with self.changing():
            before = self._tabs.get(self._title)
            if not isinstance(self._tabs.get(title), view):
                self._tabs[title] = view(self)
            self._title = title
            if self.tab is not before:
                self.stage.show(self.tab)
                if before:
                    before.leave()
                if self.tab.is_secret or not self.tab.has_headline:
                    self.stage.clear_headline()

    def apply(self, changes: Mapping[str, Any]) -> None:
        """Arguments of `Project.replace`. Those that are not settings make a changed copy of the project."""
        if changes.keys() <= set(NAMES):
            self.settings.param.update({name: str(v) if name == "uncertainty" else v for name, v in changes.items()})
        else:
            project = self.project
            copy = project.replace(**{"name": f"{project.name}, changed", **changes})
            with self.changing():
                self.open(copy)
                self.notice = frame.changed_copy([note for note in copy.notes if note not in project.notes])

    def hear(self, event: Event) -> None:
        if event.key == "page.pulse":
            return
        if event.key == "page.cancel":
            self._is_performing = False
            self.worker.cancel()
            self.stage.cancelled()
            return
        listeners: dict[str, Any] = {"page": self._commands, "project": self.keeper, "lesson": self.teacher}
        listeners |= {"set": self.sliders, "tab": self.tab}
        with self.changing():
            if event.key not in ("page.resize", "page.hello"):
                self.notice = Html()
            try:
                listeners[event.listener].handle(event)
            except ValueError as error:  # ours, or a parameter's own
                self.notice = markup.problem("Nothing was changed.", str(error))

    def refresh(self) -> None:
        if self._depth:
            return
        self._draw_frame()
        self.on_change()
        if self.is_live and not self._is_performing:
            self.keeper.record()
            self.stage.expect()
            self.worker.submit(self.job())

    def scene(self) -> Scene:
        return self._scene_maker()()

    def job(self) -> Job:
        """The work for the state as it is now."""
        return partial(self._updates, self._scene_maker(), self.tab)

    def download(self, name: str, make: Callable[[], bytes]) -> None:
        """Make a file off the event loop, where it can be cancelled, and have the browser save it."""

        def job() -> Iterator[Update]:
            yield partial(self.screen.order, "download", {"name": name, "bytes": b64encode(make()).decode()})

        self.check_free()
        self.perform(job)

    def check_free(self) -> None:
        """Refuse what would abandon an edit or a file that is still being worked on."""
        if self._is_performing:
            raise StochallocError("Your last request is still being worked on. Try again in a moment.")

    def perform(self, job: Job) -> None:
        """Do something that a slider must not interrupt, such as reading a file. Its update starts the next job."""

        def applied(update: Update) -> None:
            self._is_performing = False
            with self.changing():
                update()

        def guarded() -> Iterator[Update]:
            try:
                yield from (partial(applied, update) for update in job())
            except Exception:
                self._is_performing = False
                raise

        self._is_performing = True
        self.stage.expect()
        self.worker.submit(guarded)

    def close(self) -> None:
        """The visitor has left."""
        self.is_live = False
        self.has_left = True
        self.worker.cancel()
        self.memory.clear()

    def _adopt(self, project: Project) -> None:
        self.memory.clear()
        self.baseline: Baseline = Baseline(project)
        self._last_good = self.baseline.project
        self.sliders: Sliders = Sliders(self.settings, self.baseline)
        self.views: dict[str, type[Tab]] = views_for(project)
        title = self._title if self._title in self.views else "Overview"
        if self.views[title].needs_plan and not self.has_asked:
            title = "Schedule" if "Schedule" in self.views else "Project"
        self.go(title)

    def _draw_frame(self) -> None:
        warning = entered.unasked() if self.is_optimised and not self.has_asked else ""
        self.screen.regions.update(
            bar=frame.bar(self),
            views=frame.views(self),
            side=frame.side(self),
            panels=joined([self.notice, warning, self.teacher.panels()]),
            controls=joined(self.tab.controls()),
            theme=self.theme,
        )

    def _scene_maker(self) -> Callable[[], Scene]:
        """The state is read now, and the project is made later, since that takes a while if it is large."""
        baseline = self.baseline
        values = self.settings.as_dict()
        is_optimised = self.is_optimised
        changes = {"due_date": None} if self.lacks_due_date else {}

        def make() -> Scene:
            goals = baseline.goals(values) if baseline.is_continuous else None
            return Scene(baseline.applied(values).replace(**changes), self.memory, goals, is_optimised)

        return make

    def _updates(self, make_scene: Callable[[], Scene], tab: Tab) -> Iterator[Update]:
        scene = make_scene()
        if tab.takes_draft and self.worker.busy:  # in a script it is not, and nobody would see a draft
            yield from self._drafted(scene, tab)
        trouble = None
        try:
            yield self.stage.headline(*headline(scene, tab, is_own=self.shelf.own is not None))
        except StochallocError as error:
            if not tab.works_without_plan:
                raise
            trouble = error
        if self.wants_plan() and not trouble:
            yield partial(self.on_plan, scene.plan)
        yield from self.stage.updates(tab, scene)
        yield lambda: self.screen.regions.update(controls=joined(tab.controls()))
        if trouble:
            raise trouble

    def _drafted(self, scene: Scene, tab: Tab) -> Iterator[Update]:
        """A quick first answer. Whether there is any plan at all is left for the real one to say."""
        if draft := scene.draft():
            with suppress(StochallocError):
                yield self.stage.headline(*headline(draft, tab, is_own=self.shelf.own is not None), is_draft=True)
                yield from self.stage.updates(tab, draft)
                yield let_it_paint
