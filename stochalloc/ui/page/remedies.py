"""The change that an error says would work, as the words on a button."""

from collections.abc import Mapping
from typing import Any

from ...model.settings import SETTINGS
from ...plots.drawing.style import figure

_OBJECTIVES = {"cost": "the least expected cost", "goals": "two goals"}


def offer(remedy: Mapping[str, Any]) -> str:
    if "activities" in remedy:
        return "Make that change, in a copy"
    words = " and ".join(_words(name, value) for name, value in remedy.items() if name != "notes")
    return words[0].upper() + words[1:]


def _words(name: str, value: Any) -> str:
    if name == "objective":
        return f"aim for {_OBJECTIVES.get(value, value)}"
    label = SETTINGS[name].label.lower() if name in SETTINGS else name
    if value is None or value == ():
        return f"drop the {label}"
    return f"set the {label} to {figure(value, 6) if isinstance(value, float) else value}"
