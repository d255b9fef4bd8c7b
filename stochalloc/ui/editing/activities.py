"""The table of activities. Renaming or deleting one keeps the links to it sound."""

import re
from itertools import count

from ...files.tables.editing import from_rows, to_rows
from ...files.tables.vocabulary import ROLES
from ...model.project import Project
from ..markup import Html
from ..screen import Event
from .grid import Grid, Row

_LINK = re.compile(r"(.*?)(\s+(?:FS|SS|FF|SF)\s*(?:[+-].*)?)?", re.IGNORECASE | re.DOTALL)


class ActivityEditor(Grid):
    field = "activities"
    noun = "an activity"
    headers = ROLES | {
        "id": "Id",
        "min_duration": "Least mean",
        "phases": "Phases",
        "lower": "Lower x",
        "upper": "Upper x",
    }

    def written(self, project: Project) -> tuple[list[str], list[list[str]]]:
        return to_rows(project, also=("uncertainty", "not_before") if project.calendar else ())

    def applied(self, project: Project, roles: list[str], rows: list[list[str]]) -> Project:
        """The limits are raised if the new activities need more, with a note."""
        changed = project.replace(activities=from_rows(roles, rows), total_resource=None, budget=None, objective=None)
        limits = {"total_resource": project.total_resource}
        least = {"total_resource": changed.resource_range()[0]}
        if changed.kind == project.kind:
            changed = changed.replace(objective=project.objective)
        if (costs := changed.model.direct_costs(changed.model.lowest)) is not None:
            limits["budget"] = project.budget
            least["budget"] = float(costs.sum())
        for name, limit in limits.items():
            if limit is not None and limit < least[name]:
                limits[name] = least[name]
                note = f"The {name.replace('_', ' ')} was raised to the new minimum of {least[name]:g}."
                changed = changed.replace(notes=[*changed.notes, note])
        return changed.replace(**limits)

    def buttons(self) -> list[Html]:
        add, undo = super().buttons()
        return [add, self.button("Add a level", "add_level"), undo] if self._has_levels else [add, undo]

    def new_row(self) -> Row:
        """A new last activity, after the present last one."""
        ids = self._column("id")
        name = next(name for name in map(str, count(len(set(ids)) + 1)) if name not in ids)
        starts = set(self._column("from"))
        start = next((node for node in reversed(self._column("to")) if node and node not in starts), "start")
        place = {"predecessors": ids[-1] if ids else "", "from": start, "to": f"after {name}", "probability": "1"}
        amounts = {"duration": "constant(1)" if self._has_levels else "1", "resource": "0", "lower": "1", "upper": "3"}
        return {"id": name} | place | amounts

    def on_add_level(self, _: Event) -> None:
        """Another level for the last activity; changing its id moves it to any other."""
        last = self.rows[-1] if self.rows else {}
        amount = last.get("resource", "")
        more = str(int(amount) + 1) if amount.isdecimal() else ""
        self.append({"id": last.get("id", ""), "resource": more, "duration": last.get("duration", "")})

    def edited(self, rows: list[Row], index: int, role: str, text: str) -> None:
        old = rows[index].get(role, "")
        ids = self._column("id")
        rows[index][role] = text
        if role == "id" and text.strip() and text not in ids and ids.count(old) == 1:
            _relink(rows, old, [text.strip()], keeps_type=True)

    def deleted(self, rows: list[Row], index: int) -> None:
        """What waited for a deleted activity now waits for its predecessors; its other levels keep its place."""
        gone = rows.pop(index)
        sibling = next((row for row in rows if row["id"] == gone["id"]), None)
        if sibling is None:
            _relink(rows, gone["id"], _split(gone.get("predecessors", "")), keeps_type=False)
        elif self._has_levels:
            sibling.update({role: text for role, text in gone.items() if not sibling.get(role)})

    @property
    def _has_levels(self) -> bool:
        return "resource" in self.roles

    def _column(self, role: str) -> list[str]:
        return [row.get(role, "") for row in self.rows]


def _relink(rows: list[Row], old: str, new: list[str], keeps_type: bool) -> None:
    for row in rows:
        before = _split(row.get("predecessors", ""))
        after = []
        for link in before:
            name, kind = _LINK.fullmatch(link).groups("")  # type: ignore[union-attr]
            if name != old:
                after.append(link)
            elif keeps_type:
                after += [other + kind for other in new]
            else:
                after += new
        if after != before:
            row["predecessors"] = ", ".join(dict.fromkeys(after))


def _split(cell: str) -> list[str]:
    return [name.strip() for name in cell.split(",") if name.strip()]
