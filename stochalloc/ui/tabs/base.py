"""What every view has: parameters that become its controls, and methods that make its cards."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any, ClassVar

import param

from ...model.project import Project
from ...plots.drawing.marks import Size
from ...plots.drawing.picture import Picture
from ...solvers.plan import Plan
from .. import forms
from ..cards import Card, Sheet
from ..listening import Listener
from ..markup import Html, tag
from ..scene import Scene
from ..screen import Event

if TYPE_CHECKING:
    from ..session import Session


class Tab(param.Parameterized, Listener):
    """Mark a method with `@plot` or `@sheet` to make it a card. Those run off the event loop.

    A control with the key "tab.name" sets the parameter of that name, or calls `on_name`. A click in the plot of a
    card calls `click_card`.
    """

    title: ClassVar[str]
    group: ClassVar[str]
    needs_plan: ClassVar[bool] = True  # or else it can show a project as entered
    works_without_plan: ClassVar[bool] = False  # whether its cards go on when no plan is possible
    has_headline: ClassVar[bool] = True
    states_problem: ClassVar[bool] = False
    compares: ClassVar[bool] = False  # whether the headline always has the figures as entered too
    takes_draft: ClassVar[bool] = False  # whether a large project is first shown with a quick answer
    outlasts_project: ClassVar[bool] = False
    also_uses: ClassVar[tuple[str, ...]] = ()  # settings to show whatever the objective
    linked: ClassVar[tuple[str, ...]] = ()  # parameters that go into the address

    def __init__(self, session: "Session") -> None:
        super().__init__()
        self.session = session

    @property
    def project(self) -> Project:
        """As it was opened, before the sliders."""
        return self.session.baseline.project

    @property
    def is_secret(self) -> bool:
        """Whether the best plan must not be shown yet."""
        return False

    @property
    def shows_entered(self) -> bool:
        """Whether its cards are about the project as entered, even once there is a better plan."""
        return False

    def attempt(self, scene: Scene) -> Plan | None:
        """The visitor's own plan, if that is what the headline should show."""
        return None

    def prepare(self, scene: Scene) -> None:
        """Work that all the cards need. It runs before them, and an error in it is said once for the whole view."""

    def controls(self) -> list[Html]:
        return []

    def leave(self) -> None:
        """Stop anything that plays."""

    def cards(self) -> dict[str, Card]:
        """In the order in which they are written."""
        members = {name: member for kind in reversed(type(self).__mro__) for name, member in vars(kind).items()}
        return {name: member.card for name, member in members.items() if _makes_card(member)}

    def contents(self, name: str, scene: Scene, size: Size) -> Iterator[Picture | Sheet]:
        make = getattr(self, name)
        made = make(scene, size) if make.card.is_plot else make(scene)
        yield from made if isinstance(made, Iterator) else [made]

    def place(self, name: str) -> str:
        return f"{self.title}/{name}"

    def is_clickable(self, name: str) -> bool:
        return hasattr(self, f"click_{name}")

    def click(self, place: str, key: Any) -> None:
        name = place.rpartition("/")[2]
        if self.is_clickable(name):
            getattr(self, f"click_{name}")(key)

    def control(self, name: str) -> Html:
        return forms.control(self, name, f"tab.{name}")

    def handle(self, event: Event) -> None:
        if event.name in self.param and not hasattr(self, f"on_{event.name}"):
            setattr(self, event.name, forms.read(self, event.name, event.value))
        else:
            super().handle(event)

    def link(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.linked if getattr(self, name) != self.param[name].default}

    def follow(self, fields: Mapping[str, Any]) -> None:
        for name in fields.keys() & self.linked:
            with suppress(ValueError):
                setattr(self, name, forms.read(self, name, fields[name]))


class Playing(Tab):
    """A view with a `position` that can play itself."""

    position: Any
    pause: ClassVar[int] = 500  # milliseconds between steps

    def __init__(self, session: "Session") -> None:
        super().__init__(session)
        self.is_playing = False

    def player(self) -> list[Html]:
        buttons = [
            forms.button("Pause" if self.is_playing else "Play", "tab.play", style="main"),
            forms.button("Back", "tab.move", -1),
            forms.button("Next", "tab.move", 1),
        ]
        return [self.control("position"), *buttons, *([clock(self.pause)] if self.is_playing else [])]

    def leave(self) -> None:
        self.is_playing = False

    def on_play(self, _: Event) -> None:
        self.is_playing = not self.is_playing
        if self.is_playing and self.position >= self._track.end:
            self.position = self._like_position(self._track.start)

    def on_move(self, event: Event) -> None:
        self._move(int(event.arg))

    def on_tick(self, _: Event) -> None:
        if self.is_playing:
            self._move(1 if isinstance(self.position, int) else 2)
            self.is_playing = self.position < self._track.end

    @property
    def _track(self) -> forms.Track:
        return forms.track_of(self.param.position)

    def _move(self, steps: int) -> None:
        start, end, step, _ = self._track
        self.position = self._like_position(min(max(self.position + steps * step, start), end))

    def _like_position(self, value: float) -> float:
        return round(value) if isinstance(self.param.position, param.Integer) else float(f"{value:.12g}")


class ByHand(Tab):
    """A view on which the visitor sets an allocation of their own. The best stays hidden until they ask for it."""

    def __init__(self, session: "Session") -> None:
        super().__init__(session)
        self.mine: dict[str, float] = {}
        self.is_revealed = False
        self._best: dict[str, float] = {}

    @property
    def is_secret(self) -> bool:
        return not self.is_revealed

    def own_plan(self, scene: Scene) -> Plan:
        return scene.given(self.mine)

    def attempt(self, scene: Scene) -> Plan | None:
        return None if self.is_revealed else self.own_plan(scene)

    def best(self, scene: Scene) -> Plan | None:
        if not self.is_revealed:
            return None
        self._best = dict(scene.plan.allocation or {})
        return scene.plan

    def controls(self) -> list[Html]:
        again = forms.button("Start over", "tab.restart")
        if self.is_revealed:
            return [forms.button("Copy the best", "tab.copy"), again]
        return [forms.button("Show the best plan", "tab.reveal", style="main"), again]

    def on_reveal(self, _: Event) -> None:
        self.is_revealed = True

    def on_restart(self, _: Event) -> None:
        self.mine = {}
        self.is_revealed = False

    def on_copy(self, _: Event) -> None:
        self.mine = dict(self._best)


def _makes_card(member: object) -> bool:
    return isinstance(getattr(member, "card", None), Card)


def clock(milliseconds: int) -> Html:
    """While this is on the page, the browser sends "tab.tick" so long after each answer."""
    return tag("span", data_tick="tab.tick", data_every=milliseconds)
