"""Links and reloads: the address bar holds the example, tab and sliders, and the browser holds an edited project.

An address can name only a bundled example, never a file. The server keeps nothing, so a link shares no one's project.
"""

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any
from urllib.parse import urlencode

import panel as pn
import param
from panel.custom import JSComponent

from ..examples import EXAMPLES, example
from ..files import project_file
from ..files.loading import loads
from ..model.errors import StochallocError
from ..model.project import Project
from ..model.values import number
from . import markup, settings
from .explorer import OWN, Explorer
from .widgets import asset
from .worker import Update


class Keeper(JSComponent):
    query = param.String()
    key = param.String()
    project = param.String()
    asked = param.Boolean()

    _esm = asset("keeper.js")

    def __init__(self, explorer: Explorer) -> None:
        served = repr(explorer._own and explorer._own.activities).encode()  # another served file is another project
        super().__init__(key=f"stochalloc {hashlib.sha256(served).hexdigest()[:12]}", width=0, height=0, margin=0)
        self._explorer, self._kept = explorer, explorer._own
        self._asked_for = _address()
        if (name := self._asked_for.get("example")) in EXAMPLES and name != explorer._picker.value:
            explorer.project = example(name)
        if name != OWN:
            self._follow_link()
        explorer._on_arrival = self._arrived

    def _arrived(self) -> None:
        self.asked = True
        if self._asked_for.get("example") != OWN:
            self._explorer._on_change = self._record
            self._explorer._refresh()

    def _handle_msg(self, message: dict[str, Any]) -> None:
        if message.get("failed"):
            self._warn("The browser cannot keep this project across a reload, so download it.")
        elif message["project"] or self._asked_for.get("example") == OWN:
            self._explorer._perform(partial(self._restore, str(message["project"])))

    def _restore(self, text: str) -> Iterator[Update]:
        stored = None
        with suppress(StochallocError):
            stored = loads(text, "stored.json") if text else None
        yield partial(self._restored, stored)

    def _restored(self, stored: Project | None) -> None:
        explorer = self._explorer
        explorer._own = self._kept = own = stored or explorer._own
        wanted = self._asked_for.get("example") == OWN
        if wanted and own:
            explorer.project = own
            self._follow_link()
        explorer._list_projects()
        explorer._on_change = self._record
        explorer._refresh()
        if wanted and not own:
            self._warn("This link is to a project in someone's own browser. Ask them for its file.")

    def _follow_link(self) -> None:
        explorer = self._explorer
        explorer.settings.param.update(_parse(self._asked_for, explorer._base))
        if self._asked_for.get("tab") in explorer._titles:
            explorer.tab = self._asked_for["tab"]

    def _record(self) -> None:
        explorer = self._explorer
        fields = {"example": explorer._picker.value, "tab": explorer.tab}
        for name, before in settings.read(explorer._base).items():
            if (value := getattr(explorer.settings, name)) != before:
                fields[name] = ",".join(
                    str(part).removesuffix(".0") for part in (value if name == "bounds" else [value])
                )
        fields |= {"theme": "dark"} if explorer._dark else {}
        self.query = "?" + urlencode(fields, safe=",")
        if explorer._own is not None and explorer._own is not self._kept:
            self._kept = explorer._own
            with suppress(StochallocError):
                self.project = project_file.write(explorer._own)

    def _warn(self, message: str) -> None:
        self._explorer._about.html = markup.problem("", message) + self._explorer._about.html


def linked_example() -> Project | None:
    """The bundled example that the visitor's address names."""
    return example(name) if (name := _address().get("example")) in EXAMPLES else None


def _address() -> dict[str, str]:
    return {name: values[0].decode(errors="replace") for name, values in pn.state.session_args.items() if values}


def _parse(query: Mapping[str, str], project: Project) -> dict[str, Any]:
    """The settings in an address. Anything that is not a value of that setting is left out."""
    values: dict[str, Any] = {}
    words = {"objective": project.model.objectives, "lateness": settings.Settings.param.lateness.objects}
    for name in settings.read(project).keys() & query.keys():
        text = query[name]
        with suppress(ValueError):
            if name in words:
                values |= {name: text} if text in words[name] else {}
            elif name == "bounds":
                low, high = (number(float(part)) for part in text.split(","))
                values[name] = low, high
            else:
                values[name] = None if (name, text) == ("total_resource", "None") else number(float(text))
    return values
