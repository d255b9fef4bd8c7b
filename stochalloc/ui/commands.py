"""What the page's own controls do: those of the bar, of the status line and of every card."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from ..exporting import exported
from ..model.errors import ProjectError
from ..plots.drawing.blueprint import mark_name
from ..timing.fixed import is_fixed
from .cards import Room, file_name
from .listening import Listener
from .screen import Event
from .worker import Update

if TYPE_CHECKING:
    from .session import Session

_MOST_PINS = 4


class Commands(Listener):
    def __init__(self, session: "Session") -> None:
        self._session = session
        self._last_of_group: dict[str, str] = {}

    def on_hello(self, event: Event) -> None:
        """A browser has begun to show the page."""
        session = self._session
        session.stage.is_dark = event.value["theme"] == "dark"
        self._measure(event.value["sizes"])
        session.is_live = True
        session.keeper.arrive(event.value["projects"])

    def on_resize(self, event: Event) -> None:
        self._measure(event.value)

    def on_theme(self, event: Event) -> None:
        self._session.stage.is_dark = event.value == "dark"
        self._session.theme = "dark" if event.value == "dark" else "light"

    def on_group(self, event: Event) -> None:
        """Open the view of a group that was last open, or else its first."""
        session = self._session
        self._last_of_group[session.tab.group] = session.tab.title
        titles = [title for title, view in session.views.items() if view.group == event.arg]
        last = self._last_of_group.get(event.arg)
        if titles:
            session.go(last if last in titles else titles[0])

    def on_tab(self, event: Event) -> None:
        self._session.go(event.arg)

    def on_preview(self, _: Event) -> None:
        """Of the table that was last imported."""
        self._session.go("Project")
        self._session.tab.handle(Event("tab.preview"))

    def on_reset(self, _: Event) -> None:
        """Back to the project as it was opened, or last edited."""
        session = self._session
        session.begin(session.baseline.project, as_entered=not session.has_asked)

    def on_optimise(self, event: Event) -> None:
        session = self._session
        if session.lacks_due_date and event.arg == "deadline":
            raise ProjectError("First say when it must finish, as a number or a date.")
        session.has_asked = True
        session.settings.objective = event.arg
        model = session.project.model
        if event.arg != "deadline":
            session.go("Overview")
        else:
            session.go("Crashing" if is_fixed(model, model.lowest) else "Plan")

    def on_adopt(self, _: Event) -> None:
        self._session.has_asked = True

    def on_pin(self, _: Event) -> None:
        """Keep the best plan as the sliders stand, to be drawn beside later ones."""
        session = self._session
        session.check_free()
        if len(session.pins) >= _MOST_PINS:
            raise ProjectError(f"A picture has room for {_MOST_PINS} pinned scenarios. Unpin them first.")
        name = f"Pin {len(session.pins) + 1}"
        scene = session.scene()

        def solve() -> Iterator[Update]:
            yield partial(setattr, session, "pins", session.pins | {name: scene.plan})

        session.perform(solve)

    def on_unpin(self, _: Event) -> None:
        self._session.pins = {}

    def on_remedy(self, event: Event) -> None:
        self._session.apply(self._session.stage.remedies[event.arg])

    def on_click(self, event: Event) -> None:
        """On an item of a plot, which the browser knows by its source and its position in that."""
        place = event.arg.removeprefix("plot ")
        source, position = event.value
        picture = self._session.stage.pictures.get(place)
        mark = picture.marks.get(mark_name(source)) if picture else None
        if mark and position < len(mark):
            self._session.tab.click(place, mark.data["key"][position])

    def on_data(self, event: Event) -> None:
        if picture := self._session.stage.pictures.get(event.arg):
            self._session.download(f"{file_name(picture.title)}.csv", lambda: exported(picture.to_frame(), ".csv"))

    def _measure(self, sizes: Mapping[str, Sequence[float]]) -> None:
        for name, (width, height, scale) in sizes.items():
            room = Room(min(width, 8000), min(height, 8000), min(max(scale, 1), 3))
            self._session.stage.rooms[name.removeprefix("plot ")] = room
