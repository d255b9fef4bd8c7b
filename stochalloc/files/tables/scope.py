"""Which activities a risk or a correlation is about."""

from collections import defaultdict
from collections.abc import Sequence

from ...model.activity import Activity
from ...model.errors import FileError, ProjectError, brief
from .references import References, UnknownActivity

_MOST_OFFERED = 6
_STEPS = (" > ", ">", " › ")

Path = tuple[str, ...]


class Scope:
    """Reads a cell of ids or names; of summaries or their paths, for all beneath them; or "all"."""

    def __init__(self, activities: Sequence[Activity]) -> None:
        names = {activity.id: activity.name for activity in activities}
        self._ids = list(names)
        self._members: dict[Path, list[str]] = defaultdict(list)
        self._fits: dict[str, dict[Path | str, None]] = defaultdict(dict)  # the branches and ids that a name could mean
        for activity in activities:
            for depth in range(1, len(activity.outline) + 1):
                self._members[activity.outline[:depth]].append(activity.id)
        for path in self._members:
            self._learn(path, path)
        for activity in activities:
            if activity.name:
                self._learn((*activity.outline, activity.name), activity.id)
        for id in names:
            self._fits[id] = {id: None}
        self._known = References(dict.fromkeys(self._fits, ""))

    def __call__(self, cell: str) -> list[str]:
        if cell.lower() in ("all", "*") and cell not in self._ids:
            return self._ids
        try:
            names = [reference.id for reference in self._known(cell)]
        except UnknownActivity as error:
            raise ProjectError(f"unknown activity {brief(error.text)}.{self._known.suggest(error)}") from None
        if not names:
            raise FileError("name at least one activity.")
        return [id for name in names for id in self._named(name)]

    def _learn(self, path: Path, meaning: Path | str) -> None:
        """Something answers to its own name, and to that with any number of the summaries above it."""
        for start in range(len(path)):
            for step in _STEPS:
                self._fits[step.join(path[start:])][meaning] = None

    def _named(self, name: str) -> list[str]:
        meanings = list(self._fits[name])
        groups = [self._members[meaning] if isinstance(meaning, tuple) else [meaning] for meaning in meanings]
        if all(group == groups[0] for group in groups):
            return groups[0]
        whole = [meaning for meaning in meanings if isinstance(meaning, tuple) and " > ".join(meaning) == name]
        if whole and all(set(group) <= set(self._members[whole[0]]) for group in groups):
            return self._members[whole[0]]
        offered = [brief(meaning if isinstance(meaning, str) else " > ".join(meaning)) for meaning in meanings]
        which = " or ".join(offered[:_MOST_OFFERED]) + (", ..." if len(offered) > _MOST_OFFERED else "")
        raise FileError(f"{brief(name)} fits {len(offered)} parts of the project. Which is it: {which}?")
