"""The rows of a chart of activities, folded by the project's outline."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ...model.project import Project


class Row(NamedTuple):
    """One activity or, if it has a `path`, the summary of all those under it."""

    members: list[int]
    path: tuple[str, ...] = ()
    is_open: bool = False

    @property
    def key(self) -> str:
        return " > ".join(self.path)


def outline_rows(project: Project, activities: Sequence[int], depth: int, toggled: Collection[str] = ()) -> list[Row]:
    """These activities in this order, with each summary standing where its first member would.

    The first `depth` levels of summaries are open, and those whose key is in `toggled` are the other way.
    """

    def under(path: tuple[str, ...], members: Sequence[int]) -> Iterator[Row]:
        groups: dict[str | int, list[int]] = {}
        for member in members:
            outline = project.activities[member].outline
            groups.setdefault(outline[len(path)] if len(outline) > len(path) else member, []).append(member)
        for name, group in groups.items():
            if not isinstance(name, str):
                yield Row(group)
                continue
            row = Row(group, (*path, name))
            is_open = (len(path) < depth) != (row.key in toggled)
            yield row._replace(is_open=is_open)
            if is_open:
                yield from under(row.path, group)

    return list(under((), activities))


def deepest(project: Project) -> int:
    """How many levels of summaries there are."""
    return max(len(activity.outline) for activity in project.activities)
