"""The change that an error says would work, as the words on a button."""

from collections.abc import Mapping
from typing import Any

from ...model.objectives import objective_called
from ...model.settings import SETTINGS
from ...model.wording import figure
from ...plots.drawing.names import short


def offer(remedy: Mapping[str, Any]) -> str:
    if "activities" in remedy:
        return "Make that change, in a copy"
    words = " and ".join(_words(name, value) for name, value in remedy.items() if name != "notes")
    return words[0].upper() + words[1:]


def _words(name: str, value: Any) -> str:
    if name == "objective":
        return f"aim for {objective_called(value).in_a_sentence}"
    label = SETTINGS[name].label.lower() if name in SETTINGS else name
    if isinstance(value, Mapping):
        return (
            f"set the {label} to {', '.join(f'{figure(amount)} of {short(own, 30)}' for own, amount in value.items())}"
        )
    if name == "levelling" and value == "none":
        return "ignore the capacities"
    if value is None or value == ():
        return f"drop the {label}"
    return f"set the {label} to {figure(value, 6) if isinstance(value, float) else value}"
