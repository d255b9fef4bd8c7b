"""The settings of the open project as parameters, for Python to read, set and watch."""

from collections.abc import Callable, Mapping
from typing import Any

from .baseline import Baseline
from .settings import NAMES, Settings
from .state import Document
from .tracks import Reach, reaches, total_reach


class Mirror:
    """`settings` follows the state. What Python sets on it is passed to `give`, even if it had that value already."""

    def __init__(self, give: Callable[[Mapping[str, Any]], None]) -> None:
        self.settings = Settings()
        self._give = give
        self._baseline: Baseline | None = None
        self._shown: Mapping[str, Any] = {}  # while they are being put on the settings
        self.settings.param.watch(self._changed, list(NAMES), onlychanged=False)

    def show(self, document: Document) -> None:
        values = document.values
        if document.baseline is not self._baseline:
            self._baseline = document.baseline
            self._fit(reaches(document.baseline))
        self._fit({"total_resource": total_reach(document.baseline, values)})
        moved = {name: value for name, value in values.items() if value != getattr(self.settings, name)}
        self._shown = moved
        self.settings.param.update(moved)

    def _fit(self, tracks: Mapping[str, Reach]) -> None:
        for name, (start, end, step) in tracks.items():
            self.settings.param[name].softbounds = start, end
            self.settings.param[name].step = step

    def _changed(self, *events: Any) -> None:
        shown, self._shown = self._shown, {}
        given = {event.name: event.new for event in events if event.name not in shown or shown[event.name] != event.new}
        if given:
            self._give(given)
