"""What every view has: parameters that become its controls, and methods that make its cards."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, ClassVar, NamedTuple

import param

from ...model.errors import brief
from ...model.project import Project
from ...plots.drawing.marks import Size
from ...plots.drawing.picture import Picture
from ...solvers.plan import Plan
from ..html import forms
from ..html.cards import Card, Sheet
from ..html.markup import Html, tag
from ..scene import Scene
from ..state.baseline import Baseline
from ..state.event import Event
from ..state.state import Import, Pending

_CONTROLS = (param.Number, param.Boolean, param.Selector)


class Offer(NamedTuple):
    """A lesson, as the list shows it."""

    title: str
    about: str
    steps: int


class Context(NamedTuple):
    """All that a view may read. It changes nothing but its own parameters; anything else is an event of the page."""

    baseline: Baseline
    settings: Mapping[str, Any]  # where the sliders stand
    has_asked: bool  # for a better plan than the project as entered
    is_own: bool
    pending: Mapping[str, Pending]
    importing: Import
    lessons: Mapping[str, Offer]
    scene: Callable[[], Scene]


class Tab(param.Parameterized):
    """A view is made afresh from the state whenever it is drawn or used, and keeps nothing itself.

    Mark a method with `@plot` or `@sheet` to make it a card that is computed off the event loop, or with `@panel` for
    one that needs no computing. A control with the key "tab.name" chooses the parameter of that name, or calls
    `on_name`. A click in the plot of a card calls `click_card`, which may return settings to give.
    """

    title: ClassVar[str]
    group: ClassVar[str]
    requires: ClassVar[tuple[str, ...]] = ()  # of the model's abilities
    needs_plan: ClassVar[bool] = True  # or else it can show a project as entered
    works_without_plan: ClassVar[bool] = False  # whether its cards go on when no plan is possible
    has_headline: ClassVar[bool] = True
    states_problem: ClassVar[bool] = False
    compares: ClassVar[bool] = False  # whether the headline always has the figures as entered too
    takes_draft: ClassVar[bool] = False  # whether a large project is first shown with a quick answer
    also_uses: ClassVar[tuple[str, ...]] = ()  # settings to show whatever the objective

    is_playing = param.Parameter(False)

    def __init__(self, context: Context, chosen: Mapping[str, Any], known: Mapping[str, Any]) -> None:
        """`chosen` is the view's part of the state. `known` is what its last drawing found, such as a slider's end."""
        super().__init__()
        self.context = context
        self.chosen = dict(chosen)
        self.known = dict(known)
        self._fit()

    @property
    def project(self) -> Project:
        """As it was opened, before the sliders."""
        return self.context.baseline.project

    @property
    def is_secret(self) -> bool:
        """Whether the best plan must not be shown yet."""
        return False

    @property
    def shows_entered(self) -> bool:
        """Whether its cards are about the project as entered, even once there is a better plan.

        The sliders and the figures that are about plans are then left out.
        """
        return False

    def attempt(self, scene: Scene) -> Plan | None:
        """The visitor's own plan, if that is what the headline should show."""
        return None

    def set_up(self) -> None:
        """Give the parameters the menus, tracks and defaults that follow from the project and from what is known."""

    def prepare(self, scene: Scene) -> None:
        """Work that all the cards need. It runs before them, and an error in it is said once for the whole view."""

    def controls(self) -> list[Html]:
        return []

    def choose(self, **values: Any) -> None:
        """Set parameters in a way that lasts. Their values are plain: numbers, text, lists and dicts."""
        self.param.update(values)
        self.chosen |= values

    def forget(self, *names: str) -> None:
        self.chosen = {name: value for name, value in self.chosen.items() if name not in names}

    def learn(self, **facts: Any) -> None:
        self.known |= facts
        self._fit()

    @classmethod
    def cards(cls) -> dict[str, Card]:
        """In the order in which they are written."""
        members = {name: member for kind in reversed(cls.__mro__) for name, member in vars(kind).items()}
        return {name: member.card for name, member in members.items() if _makes_card(member)}

    def contents(self, name: str, scene: Scene, size: Size) -> Iterator[Picture | Sheet]:
        make = getattr(self, name)
        made = make(scene, size) if make.card.is_plot else make(scene)
        yield from made if isinstance(made, Iterator) else [made]

    def place(self, name: str) -> str:
        return f"{self.title}/{name}"

    def is_clickable(self, name: str) -> bool:
        return hasattr(self, f"click_{name}")

    def click(self, place: str, key: Any) -> Mapping[str, Any]:
        name = place.rpartition("/")[2]
        return (self.is_clickable(name) and getattr(self, f"click_{name}")(key)) or {}

    def control(self, name: str) -> Html:
        return forms.control(self, name, f"tab.{name}")

    def handle(self, event: Event) -> None:
        """An unknown name comes from a control that has just left the page, and is ignored."""
        if method := getattr(self, f"on_{event.name}", None):
            method(event)
        elif event.name in self.linked():
            self.choose(**{event.name: forms.read(self, event.name, event.value)})

    @classmethod
    def linked(cls) -> list[str]:
        """The parameters that have a control, and so go into the address."""
        return [name for name, parameter in cls.param.objects(False).items() if isinstance(parameter, _CONTROLS)]

    def link(self) -> dict[str, Any]:
        return {name: self.chosen[name] for name in self.linked() if name in self.chosen}

    def follow(self, fields: Mapping[str, Any]) -> list[str]:
        """Choose what an address or a lesson names. Returns a sentence for each value that cannot be chosen."""
        complaints = []
        for name in (name for name in self.linked() if name in fields):
            try:
                self.choose(**{name: forms.read(self, name, fields[name])})
            except ValueError:
                complaints.append(f"{brief(fields[name])} is not a possible {name.replace('_', ' ')} in this view.")
            self._fit()
        return complaints

    def _fit(self) -> None:
        """A choice that is no longer on its menu, such as an activity that was deleted, is passed over."""
        self.set_up()
        for name, value in self.chosen.items():
            parameter = self.param[name]
            if not isinstance(parameter, param.Selector) or value in parameter.objects:
                setattr(self, name, value)


class Playing(Tab):
    """A view with a `position` that can play itself."""

    position: Any
    pause: ClassVar[int] = 500  # milliseconds between steps

    def player(self) -> list[Html]:
        buttons = [
            forms.button("Pause" if self.is_playing else "Play", "tab.play", style="main"),
            forms.button("Back", "tab.move", -1),
            forms.button("Next", "tab.move", 1),
        ]
        return [self.control("position"), *buttons, *([clock(self.pause)] if self.is_playing else [])]

    def on_play(self, _: Event) -> None:
        self.choose(is_playing=not self.is_playing)
        if self.is_playing and self.position >= self._track.end:
            self._go_to(self._track.start)

    def on_move(self, event: Event) -> None:
        self._move(int(event.arg))

    def on_tick(self, _: Event) -> None:
        if self.is_playing:
            self._move(1 if self._is_whole else 2)
            self.choose(is_playing=self.position < self._track.end)

    @property
    def _track(self) -> forms.Track:
        return forms.track_of(self.param.position)

    @property
    def _is_whole(self) -> bool:
        return isinstance(self.param.position, param.Integer)

    def _move(self, steps: int) -> None:
        start, end, step, _ = self._track
        self._go_to(min(max(self.position + steps * step, start), end))

    def _go_to(self, position: float) -> None:
        self.choose(position=round(position) if self._is_whole else float(f"{position:.12g}"))


class ByHand(Tab):
    """A view on which the visitor sets an allocation of their own. The best stays hidden until they ask for it."""

    mine = param.Dict({})
    revealed = param.Boolean(False)

    @property
    def is_secret(self) -> bool:
        return not self.revealed

    def own_plan(self, scene: Scene) -> Plan:
        raise NotImplementedError

    def attempt(self, scene: Scene) -> Plan | None:
        return None if self.revealed else self.own_plan(scene)

    def best(self, scene: Scene) -> Plan | None:
        if not self.revealed:
            return None
        self.learn(best=dict(scene.plan.allocation or {}))
        return scene.plan

    def controls(self) -> list[Html]:
        again = forms.button("Start over", "tab.restart")
        if self.revealed:
            return [forms.button("Copy the best", "tab.copy"), again]
        return [forms.button("Show the best plan", "tab.reveal", style="main"), again]

    def on_reveal(self, _: Event) -> None:
        self.choose(revealed=True)

    def on_restart(self, _: Event) -> None:
        self.forget("mine", "revealed")

    def on_copy(self, _: Event) -> None:
        self.choose(mine=self.known.get("best", self.mine))


def _makes_card(member: object) -> bool:
    return isinstance(getattr(member, "card", None), Card)


def clock(milliseconds: int) -> Html:
    """While this is on the page, the browser sends "tab.tick" so long after each answer."""
    return tag("span", data_tick="tab.tick", data_every=milliseconds)
