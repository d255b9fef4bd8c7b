"""A game: steer one run of the project by hand, and see what the best fixed plan and the policy did with that luck."""

from typing import Any, NamedTuple

import param

from ... import plots
from ...model.kinds import ContinuousModel
from ...model.wording import figure
from ...plots import Picture
from ...plots.drawing.marks import Size
from ...plots.drawing.names import titles
from ...plots.pictures.distribution import horizon
from ...plots.pictures.game import course_so_far, tally
from ...plots.pictures.walking import with_walk
from ...solvers.steering.game import Course, play_fixed, play_policy
from ..html import forms, markup
from ..html.cards import Sheet, plot, sheet
from ..html.markup import Html, tag
from ..scene import Scene
from ..state.event import Event
from .allocation_slider import given, resource_slider
from .base import Tab, clock
from .steering import steered

_TICKS = 60  # in which the clock would reach the due date
_PLAYERS = ("You", "Best fixed plan", "Best policy")


class _Move(NamedTuple):
    """Run with these resources until an activity finishes, or for at most `span`."""

    resources: dict[str, float]
    span: float | None


class _Replay(NamedTuple):
    course: Course
    states: list[int]
    has_just_finished: bool  # whether the last move ended with an activity's finish


class Game(Tab):
    """The moves are kept, and not the run, so that an undo or a slider replays the same luck."""

    title = "Game"
    group = "Steer"
    requires = ("amounts",)

    seed = param.Integer(1, bounds=(0, None), label="Luck")
    moves = param.List([])
    resources = param.Dict({})
    played = param.List([], doc="The seed and the moves of each earlier run.")

    @property
    def is_secret(self) -> bool:
        return True

    def prepare(self, scene: Scene) -> None:
        steered(_real(scene))
        self.learn(is_over=self._replay(scene).course.done)

    def controls(self) -> list[Html]:
        """Each button keeps its place when the run ends, so that a press too many does no harm."""
        is_over = self.known.get("is_over", False)
        label = "Pause" if self.is_playing else "Run"
        return [
            forms.button(label, "tab.play", style="main", disabled=is_over),
            forms.button("Skip to the next finish", "tab.skip", disabled=is_over),
            forms.button("Start again", "tab.restart"),
            forms.field("Luck", forms.text_box("Luck", "tab.seed", str(self.seed), size=6, inputmode="numeric")),
            *([forms.button("Play with new luck", "tab.another", style="main")] if is_over else []),
            *([clock(120)] if self.is_playing and not is_over else []),
        ]

    def on_play(self, _: Event) -> None:
        self.choose(is_playing=not self.is_playing)

    def on_tick(self, _: Event) -> None:
        """The clock stops whenever something finishes, so that the player can think again."""
        if not self.is_playing:
            return
        scene = self.context.scene()
        span = max(scene.project.due_date or 0, scene.project.model.path_range[1]) / _TICKS
        earlier = self.moves
        if earlier and not self._replay(scene).has_just_finished:
            last = _Move(*earlier[-1])
            if last.span and last.resources == self.resources:
                earlier, span = earlier[:-1], last.span + span
        self.choose(moves=[*earlier, [self.resources, span]])
        self.choose(is_playing=not self._replay(scene).has_just_finished)

    def on_skip(self, _: Event) -> None:
        if not self._replay(self.context.scene()).course.done:
            self.choose(is_playing=False, moves=[*self.moves, [self.resources, None]])

    def on_give(self, event: Event) -> None:
        self.choose(resources=self.resources | given(self.project, event))

    def on_restart(self, _: Event) -> None:
        if self.known.get("is_over"):
            self.choose(played=self._first_tries)
        self.forget("is_playing", "moves", "resources")

    def on_another(self, event: Event) -> None:
        self.on_restart(event)
        self.choose(seed=self.seed + 1)

    def on_seed(self, event: Event) -> None:
        seed = forms.read(self, "seed", event.value)
        self.on_restart(event)
        self.choose(seed=seed)

    @sheet("Your move")
    def move(self, scene: Scene) -> Sheet:
        course = self._replay(scene).course
        if course.done:
            return _result(scene, self.seed, course)
        project = scene.project
        names = titles(project, 20)
        resources = course.resources | _within_bounds(scene, self.resources)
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
        if project.model.is_levelled:
            caption += " Shared resources go from one activity to the next in the order of the best fixed plan."
        return Sheet("Your move", caption, tag("div.sliders", *sliders))

    @plot("Your run")
    def gantt(self, scene: Scene, size: Size) -> Picture:
        return course_so_far(self._replay(scene).course, 0.7 * horizon(scene.entered), size=size)

    @plot("The walk through the chain", cost=1)
    def chain(self, scene: Scene, size: Size) -> Picture:
        course, states, _ = self._replay(scene)
        picture = scene.recall(("chain", size), lambda: plots.markov_chain(_real(scene).entered, size=size))
        return with_walk(picture, course.chain, states)

    @plot("Your plays", cost=2)
    def plays(self, scene: Scene, size: Size) -> Picture | Sheet:
        costs: dict[str, list[float]] = {name: [] for name in _PLAYERS}
        for seed, moves in self._first_tries:
            mine = _replayed(scene, seed, moves).course
            if mine.done:
                for name, course in zip(_PLAYERS, [mine, *_rivals(scene, seed)]):
                    costs[name].append(course.total_cost)
        if not costs["You"]:
            return Sheet("Your plays", "Finish a run to see your cost beside the best fixed plan's and the policy's.")
        return tally(costs)

    @property
    def _first_tries(self) -> list[list[Any]]:
        """A second try at the same luck does not count, since the player then knows the work."""
        is_new = all(seed != self.seed for seed, _ in self.played)
        return [*self.played, [self.seed, self.moves]] if is_new else self.played

    def _replay(self, scene: Scene) -> _Replay:
        return _replayed(scene, self.seed, self.moves)


def _real(scene: Scene) -> Scene:
    """A run is charged for its own lateness, so that is what the rivals plan for. All keep to one order."""
    return scene.variant(lateness="expected").in_order


def _within_bounds(scene: Scene, resources: dict[str, float]) -> dict[str, float]:
    model = scene.project.model
    places = {id: model.position[id] for id in resources if id in model.position}
    return {id: float(min(max(resources[id], model.lowest[a]), model.highest[a])) for id, a in places.items()}


def _replayed(scene: Scene, seed: int, moves: list[list[Any]]) -> _Replay:
    """The end of a phase is hidden from the player, and does not end a move."""
    course = Course(_real(scene).project, seed)
    states = [course.state]
    has_finished = False
    for resources, span in moves:
        until = None if span is None else course.time + span
        running = course.running
        while not course.done and course.running == running:
            if course.advance(_within_bounds(scene, resources), until) is None:
                break
            states.append(course.state)
        has_finished = course.running != running
    return _Replay(course, states, has_finished or course.done)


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
