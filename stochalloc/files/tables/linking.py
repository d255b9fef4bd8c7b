"""From the cells that name other activities to each activity's links."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from ...model import limits
from ...model.errors import FileError, ProjectError, TooLargeError, brief
from ...model.links import Link
from ...model.progress import report
from .quantities import Quantities, is_amount
from .records import LinkCells, Record
from .references import Reference, References, is_nothing, link_type


class Linker:
    """Reads the links of one table, whose rows are grouped by activity."""

    def __init__(self, groups: Mapping[str, Sequence[Record]], read: Quantities) -> None:
        self._groups = groups
        self._read = read
        cells = [link.names for group in groups.values() for record in group for link in record.links]
        self._known = References({name: group[0]["name"] for name, group in groups.items()}, cells)
        self._shared_lag = ""

    def links(self) -> dict[str, list[Link]]:
        """The links into each activity. One that is given from both its ends counts once."""
        into: dict[str, dict[Link, None]] = defaultdict(dict)
        count = 0
        for name, group in self._groups.items():
            report("Reading the links")
            for link in self._in_rows(group, "predecessors"):
                into[name][link] = None
                count += 1
            for link in self._in_rows(group, "successors"):
                into[link.id][Link(name, link.type, link.lag)] = None
                count += 1
            if count > limits.LINKS:
                raise TooLargeError(f"the table has more than {limits.LINKS:,} links.")
        return {name: list(into[name]) for name in self._groups}

    def notes(self) -> list[str]:
        notes = []
        if self._known.run_together:
            notes.append(f"{brief(self._known.run_together)} and the like are read as several ids run together.")
        if self._shared_lag:
            notes.append(f"One lag beside several links, as in {self._shared_lag}, applies to each of them.")
        return notes

    def _in_rows(self, group: Sequence[Record], role: str) -> list[Link]:
        links = []
        for record in group:
            for cells in record.links:
                if cells.role == role:
                    links += self._in_cells(record, cells)
        return links

    def _in_cells(self, record: Record, cells: LinkCells) -> list[Link]:
        with record.at(cells.role):
            references = self._references(cells.names)
        has_details = cells.types or cells.lags or record["lag_calendar"]
        if not has_details and not any(reference.type or reference.lag for reference in references):
            return [Link(reference.id) for reference in references]
        with record.at("link_type"):
            types = [link_type(cell) if cell else "FS" for cell in _one_each(cells.types, len(references))]
        with record.at("lag"):
            if not references and re.search("[1-9]", cells.lags):
                raise FileError(f"{brief(cells.lags)} belongs to no link. For a late start, use the role not_before.")
            lags = _one_each(cells.lags, len(references))
        if len(references) > 1 and lags[0] == cells.lags and re.search("[1-9]", cells.lags):
            self._shared_lag = self._shared_lag or f"row {record.row}"
        links = []
        for reference, kind, lag in zip(references, types, lags):
            with record.at("lag" if lag and not reference.lag else cells.role):
                text = reference.lag or lag
                links.append(Link(reference.id, reference.type or kind, self._read.lag(text) if text else 0.0))
        with record.at("lag_calendar"):
            return on_calendars(links, record["lag_calendar"]) if cells.role == "predecessors" else links

    def _references(self, cell: str) -> list[Reference]:
        try:
            return self._known(cell)
        except ProjectError as error:
            raise ProjectError(f"{error}{self._known.suggest(error)}") from None


def on_calendars(links: Sequence[Link], cell: str) -> list[Link]:
    """A cell names the calendar of each link's lag, or one for them all."""
    return (
        [Link(k.id, k.type, k.lag, name) for k, name in zip(links, _one_each(cell, len(links)))]
        if cell
        else list(links)
    )


def calendars_text(links: Sequence[Link]) -> str:
    return "; ".join(link.calendar or "-" for link in links) if any(link.calendar for link in links) else ""


def _one_each(cell: str, count: int) -> list[str]:
    """A cell of types or lags lists one for each link, or gives one for them all."""
    if is_nothing(cell) or count == 0:
        return [""] * count
    parts = [part.strip() for part in re.split(";" if ";" in cell else ",", cell)]
    if len(parts) == count:
        return ["" if is_nothing(part) else part for part in parts]
    if len(parts) > 1 and not is_amount(cell):
        raise FileError(f"{brief(cell)} lists {len(parts)} values for {count} links.")
    return [cell] * count
