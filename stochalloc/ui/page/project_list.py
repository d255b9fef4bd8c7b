"""The projects that a visitor can pick: their own, and the examples."""

from typing import Any

from ...examples import EXAMPLES, example
from ...plots.drawing.names import short
from ..state.state import State

_GROUPS = {
    "Least cost: the Fibonacci paper": ("three_activities", "search_stalls", "seventeen_states", "house"),
    "Textbook problems and real schedules": ("pert", "crashing", "library_fit_out", "under_way"),
    "Cost against time: the bicriteria paper": tuple(name for name in EXAMPLES if name.startswith("time_cost")),
    "Resource levels: the discrete paper": tuple(name for name in EXAMPLES if name.startswith("levels")),
    "Branching: the alternative networks paper": tuple(name for name in EXAMPLES if name.startswith("branching")),
    "Shared resources": tuple(name for name in EXAMPLES if name.startswith("shared")),
}


def choices(state: State) -> dict[str, Any]:
    """Groups of labels and keys. Projects of the same name are told apart by a number."""
    yours: dict[str, str] = {}
    taken = {example(name).name for name in EXAMPLES}
    for key, document in state.documents.items():
        if key in EXAMPLES:
            continue
        label = name = short(document.name, 40)
        copies = 1
        while label in yours or label in taken:
            copies += 1
            label = f"{name} ({copies})"
        yours[label] = key
    groups = {group: {example(name).name: name for name in names} for group, names in _GROUPS.items()}
    return ({"Your projects": yours} if yours else {}) | groups
