"""What neither the address nor a stored project holds, kept by the browser's tab so that a reload loses nothing."""

import json
from base64 import b64decode, b64encode
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...files import project_file
from ...model.errors import StochallocError
from ..state import address
from ..state.baseline import Baseline
from ..state.state import Pin, State
from ..tabs import views_for
from .entries import text_of


def parts_of(state: State) -> dict[str, str]:
    """Each as JSON. They are sent apart, since the views change often and the others may be large."""
    document = state.document
    pins = []
    for pin in document.pins:
        with suppress(StochallocError):  # a project that cannot be written is said not to be saved
            text = None if pin.baseline is document.baseline else text_of(pin.baseline)
            pins.append([address.query(pin.settings), text])
    lessons = {name: b64encode(content).decode() for name, content in state.lessons.items()}
    return {"views": json.dumps(document.views), "pins": json.dumps(pins), "lessons": json.dumps(lessons)}


def with_lessons(state: State, parts: Mapping[str, Any]) -> State:
    return replace(
        state, lessons={name: b64decode(text) for name, text in json.loads(parts.get("lessons", "{}")).items()}
    )


def restored(state: State, parts: Mapping[str, Any]) -> State:
    """With the choices in every view of the open project, and its pins."""
    document = state.document
    kinds = views_for(document.project)
    views = {
        title: {name: value for name, value in chosen.items() if name in kinds[title].param and name != "is_playing"}
        for title, chosen in json.loads(parts.get("views", "{}")).items()
        if title in kinds
    }
    pins = []
    for query, text in json.loads(parts.get("pins", "[]")):
        baseline = document.baseline if text is None else Baseline(project_file.parse(text))
        pins.append(Pin(baseline, address.settings_in(address.fields_of(query), baseline)[0]))
    return state.changed(views={**document.views, **views}, pins=tuple(pins))
