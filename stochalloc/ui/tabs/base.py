"""What every tab has: controls of its own, a grid of cards, and a way to fill them from a scene."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, ClassVar, Protocol

import panel as pn

from ...model.project import Project
from ...solvers.plan import Plan
from ..cards import Card, PlotCard
from ..scene import Memory, Scene
from ..settings import Settings
from ..worker import Job, Update

_GRID = {
    "display": "grid",
    "grid-template-columns": "repeat(auto-fit, minmax(max(min(380px, 100%), 40%), 1fr))",
    "gap": "10px",
}


class Host(Protocol):
    """What a tab may ask of the explorer."""

    settings: Settings
    _base: Project
    _memory: Memory
    _dark: bool
    _dispatch: Callable[[Update], None]

    @property
    def project(self) -> Project: ...

    def _refresh(self, hold: bool = True) -> None: ...

    def _perform(self, job: Job) -> None: ...

    def _open(self, project: Project, *, keep_tabs: bool = False) -> None: ...


class Tab(ABC):
    title: ClassVar[str]
    has_controls: ClassVar[bool] = False
    uses_goals: ClassVar[bool] = False

    def __init__(self, host: Host) -> None:
        self.host = host
        self.cards: list[Card] = []
        self.controls = pn.FlexBox(sizing_mode="stretch_width", align_items="center", margin=(0, 0, 4, 0))
        self.grid = pn.Column(styles=_GRID, sizing_mode="stretch_width", margin=0)
        self.layout = pn.Column(*[self.controls] * self.has_controls, self.grid, sizing_mode="stretch_width", margin=0)
        self._quiet = False
        self.build()

    @abstractmethod
    def build(self) -> None:
        """Make the controls and the cards."""

    @abstractmethod
    def updates(self, scene: Scene) -> Iterator[Update]:
        """Runs off the event loop, so it changes nothing itself. The quickest cards come first."""

    def leave(self) -> None:  # noqa: B027
        """Stop anything that plays."""

    def control(self, widget: Any, hold: bool = False) -> Any:
        """Add a widget whose value the cards depend on."""
        self.controls.append(self.watched(widget, hold))
        return widget

    def watched(self, widget: Any, hold: bool = False) -> Any:
        widget.param.watch(lambda _: None if self._quiet else self.host._refresh(hold), "value")
        return widget

    @contextmanager
    def quietly(self) -> Iterator[None]:
        """Change controls without drawing again."""
        self._quiet = True
        try:
            yield
        finally:
            self._quiet = False

    def plot(
        self, title: str, *, wide: bool = False, height: str = "", on_click: Callable[[Any], None] | None = None
    ) -> PlotCard:
        return self._add(PlotCard(title, height or self._height, wide, self.host._dark, on_click, self.host._refresh))

    def sheet(
        self, title: str, *, wide: bool = False, height: str = "", on_click: Callable[[str], None] | None = None
    ) -> Card:
        return self._add(Card(title, height or self._height, wide, on_click))

    @property
    def _height(self) -> str:
        """Two rows of cards fill the window under the header, the answer and the controls."""
        return f"clamp(290px, (100vh - {312 if self.has_controls else 246}px) / 2, 26vw)"

    def set_quietly(self, widget: Any, **values: Any) -> Update:
        """An update that brings a control in line with the scene."""

        def update() -> None:
            with self.quietly():
                widget.param.update(**values)

        return update

    def _add(self, card: Any) -> Any:
        self.cards.append(card)
        self.grid.append(card.layout)
        return card


class ByHand(Tab):
    """A tab on which the visitor sets an allocation of their own, to compare with the best."""

    def __init__(self, host: Host) -> None:
        self._mine: dict[str, float] = {}
        self._best: Plan | None = None
        super().__init__(host)

    def _set(self, allocation: dict[str, float]) -> None:
        self._mine = allocation
        self.host._refresh()

    def _copy(self) -> None:
        if self._best and self._best.allocation:
            self._set(dict(self._best.allocation))
