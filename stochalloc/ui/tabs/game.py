"""A game: steer one run of the project by hand, and see what the best fixed plan and the policy did with that luck."""

from typing import TYPE_CHECKING, NamedTuple

import param

from ... import plots
from ...model.kinds import ContinuousModel
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...plots.drawing.names import titles
from ...plots.drawing.style import figure
from ...plots.pictures.distribution import horizon
from ...plots.pictures.game import course_so_far, tally
from ...plots.pictures.walking import with_walk
from ...solvers.steering.game import Course, play_fixed, play_policy
from .. import forms, markup
from ..cards import Sheet, plot, sheet
from ..markup import Html, tag
from ..scene import Scene
from ..screen import Event
from .base import Tab, clock
from .giving import given, resource_slider
from .steering import steered

if TYPE_CHECKING:
    from ..session import Session

_TICKS = 60  # in which the clock would reach the due date
_PLAYERS = ("You", "Best fixed plan", "Best policy")


class _Move(NamedTuple):
    """Run with these resources until something finishes, or for at most `span`."""

    resources: dict[str, float]
    span: float | None


class _Replay(NamedTuple):
    course: Course
    states: list[int]
    has_just_stepped: bool  # whether the last move ended with a change of state


class Game(Tab):
    """The moves are kept, and not the run, so that an undo or a slider replays the same luck."""

    title = "Game"
    group = "Steer"
    linked = ("seed",)

    seed = param.Integer(1, bounds=(0, None), label="Luck")

    def __init__(self, session: "Session") -> None:
        super().__init__(session)
        self.is_running = False
        self._moves: tuple[_Move, ...] = ()
        self._resources: dict[str, float] = {}
        self._is_over = False
        self._plays: dict[int, tuple[_Move, ...]] = {}  # the first try at each seed

    @property
    def is_secret(self) -> bool:
        return True

    def prepare(self, scene: Scene) -> None:
        steered(_real(scene))
        replay = _replayed(scene, self.seed, self._moves)
        self._is_over = replay.course.done
        if replay.course.done:
            self._plays.setdefault(self.seed, self._moves)

    def controls(self) -> list[Html]:
        luck = forms.field("Luck", forms.text_box("Luck", "tab.seed", str(self.seed), size=6, inputmode="numeric"))
        if self._is_over:
            self.is_running = False
            return [forms.button("Play with new luck", "tab.another", style="main"), _restart(), luck]
        buttons = [
            forms.button("Pause" if self.is_running else "Run", "tab.run", style="main"),
            forms.button("Skip to the next finish", "tab.skip"),
        ]
        return [*buttons, _restart(), luck, *([clock(120)] if self.is_running else [])]

    def leave(self) -> None:
        self.is_running = False

    def on_run(self, _: Event) -> None:
        self.is_running = not self.is_running

    def on_tick(self, _: Event) -> None:
        """The clock stops whenever something finishes, so that the player can think again."""
        if not self.is_running:
            return
        scene = self.session.scene()
        span = max(scene.project.due_date or 0, scene.project.model.path_range[1]) / _TICKS
        last = self._moves[-1] if self._moves else None
        is_same = last and last.span and last.resources == self._resources
        if last and is_same and not _replayed(scene, self.seed, self._moves).has_just_stepped:
            self._moves = (*self._moves[:-1], _Move(last.resources, (last.span or 0) + span))
        else:
            self._moves += (_Move(self._resources, span),)
        self.is_running = not _replayed(scene, self.seed, self._moves).has_just_stepped

    def on_skip(self, _: Event) -> None:
        self.is_running = False
        self._moves += (_Move(self._resources, None),)

    def on_give(self, event: Event) -> None:
        self._resources = self._resources | given(self.project, event)

    def on_restart(self, _: Event) -> None:
        self.is_running = self._is_over = False
        self._moves = ()
        self._resources = {}

    def on_another(self, event: Event) -> None:
        self.seed += 1
        self.on_restart(event)

    def on_seed(self, event: Event) -> None:
        self.seed = forms.read(self, "seed", event.value)
        self.on_restart(event)

    @sheet("Your move")
    def move(self, scene: Scene) -> Sheet:
        course = _replayed(scene, self.seed, self._moves).course
        if course.done:
            return _result(scene, self.seed, course)
        project = scene.project
        names = titles(project, 20)
        resources = course.resources | _within_bounds(scene, self._resources)
        model = ContinuousModel.of(project)
        x = model.vector(dict(zip(project.ids, model.lowest)) | resources)
        means = model.mean_durations(x)
        costs = model.direct_costs(x)
        sliders = []
        for id in course.running:
            a = project.model.position[id]
            effect = tag("p.note", f"On average it then takes {figure(means[a], 3)} and costs {figure(costs[a], 3)}.")
            sliders.append(tag("div", resource_slider(project, a, names[a], resources[id]), effect))
        caption = (
            f"It is time {figure(course.time, 3)}, and the project is due at {figure(project.due_date or 0)}. Set the "
            "resource x of what is running, then press Run. Keep the total cost low."
        )
        return Sheet("Your move", caption, tag("div.sliders", *sliders))

    @plot("Your run")
    def gantt(self, scene: Scene, size: Size) -> Picture:
        return course_so_far(_replayed(scene, self.seed, self._moves).course, 0.7 * horizon(scene.entered), size=size)

    @plot("The walk through the chain", cost=1)
    def chain(self, scene: Scene, size: Size) -> Picture:
        course, states, _ = _replayed(scene, self.seed, self._moves)
        picture = scene.recall(("chain", size), lambda: plots.markov_chain(scene.entered, size=size))
        return with_walk(picture, course.chain, states)

    @plot("Your plays", cost=2)
    def plays(self, scene: Scene, size: Size) -> Picture | Sheet:
        costs: dict[str, list[float]] = {name: [] for name in _PLAYERS}
        for seed, moves in list(self._plays.items()):
            mine = _replayed(scene, seed, moves).course
            if mine.done:
                for name, course in zip(_PLAYERS, [mine, *_rivals(scene, seed)]):
                    costs[name].append(course.total_cost)
        if not costs["You"]:
            return Sheet("Your plays", "Finish a run to see your cost beside the best fixed plan's and the policy's.")
        return tally(costs)


def _real(scene: Scene) -> Scene:
    """A run is charged for its own lateness, so that is what the rivals plan for."""
    return scene.variant(lateness="expected")


def _restart() -> Html:
    return forms.button("Start again", "tab.restart")


def _within_bounds(scene: Scene, resources: dict[str, float]) -> dict[str, float]:
    model = scene.project.model
    places = {id: model.position[id] for id in resources}
    return {id: float(min(max(resources[id], model.lowest[a]), model.highest[a])) for id, a in places.items()}


def _replayed(scene: Scene, seed: int, moves: tuple[_Move, ...]) -> _Replay:
    course = Course(scene.project, seed)
    states = [course.state]
    ended = None
    for resources, span in moves:
        if course.done:
            break
        ended = course.advance(_within_bounds(scene, resources), None if span is None else course.time + span)
        if ended is not None:
            states.append(course.state)
    return _Replay(course, states, ended is not None)


def _rivals(scene: Scene, seed: int) -> tuple[Course, Course]:
    real = _real(scene)

    def play() -> tuple[Course, Course]:
        return play_fixed(real.project, real.plan.allocation, seed), play_policy(steered(real).policy, seed)

    return real.recall(("rivals", seed), play)


def _result(scene: Scene, seed: int, mine: Course) -> Sheet:
    courses = [mine, *_rivals(scene, seed)]
    averages = ["", *(figure(plan.expected_cost or 0) for plan in (_real(scene).plan, steered(_real(scene))))]
    rows = [
        [name, figure(course.time), figure(course.spent), figure(course.total_cost), average]
        for name, course, average in zip(_PLAYERS, courses, averages)
    ]
    cheapest = min(range(len(courses)), key=lambda row: courses[row].total_cost)
    caption = (
        "All three had the same hidden work, and each late run is charged. The policy is best on average, but anyone "
        "can win a single run."
    )
    header = ["", "Ended at", "Resource cost", "Total cost", "Its average"]
    return Sheet("The project has ended", caption, markup.table(header, rows, [(cheapest, 3)]))
