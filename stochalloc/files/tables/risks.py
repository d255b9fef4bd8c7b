"""A risk register, and groups of correlated activities, as tables."""

import re
from collections.abc import Sequence

from ...model.correlations import Correlation
from ...model.errors import FileError, brief
from ...model.law_syntax import law
from ...model.laws import Law
from ...model.plain import plain_setting
from ...model.project import Project
from ...model.risks import Risk
from ...model.values import counted, rounded
from .cells import listed, text_of
from .editing import records_from
from .grid import Grid
from .quantities import Quantities, estimates_in, is_amount, unit_in
from .records import Record
from .references import has_value
from .scope import Scope
from .vocabulary import THREE_POINTS, plain

RISK_ROLES = {
    "id": "Risk id",
    "name": "Name",
    "probability": "Probability",
    "activities": "Activities",
    "factor": "Factor",
    "delay": "Delay",
}
CORRELATION_ROLES = {"activities": "Activities", "rank": "Rank correlation"}

_HEADERS = {  # tried in order
    "other": r"cost|owner|score|rating|mitigat|response|categor|status",
    "probability": r"probab|^prob|likelihood|chance|wahrscheinlichkeit|^p$",
    "activities": r"activit|tasks?\b|affect|applies|vorgang|actividad",
    "optimistic": r"\bmin|optimi|\blow|\bbest",
    "most_likely": r"likely|\bmode\b|\bml\b",
    "pessimistic": r"\bmax|pessimi|\bhigh|\bworst",
    "factor": r"factor|multipl|faktor",
    "delay": r"delay|impact|days|weeks|effect|verzog|retraso",
    "kind": r"\btype\b|\bkind\b",
    "id": r"\b(id|no|nr|ref|code|number)\b",
    "name": r"name|descri|title|event|^risks?$|risiko|riesgo",
}


def risk_rows(risks: Sequence[Risk]) -> tuple[list[str], list[list[str]]]:
    """The roles of the columns, and a row of text for each risk."""
    rows = []
    for risk in risks:
        cells = plain_setting(risk) | {"activities": listed(risk.activities)}
        rows.append([text_of(cells.get(role)) for role in RISK_ROLES])
    return list(RISK_ROLES), rows


def risks_from_rows(
    roles: Sequence[str], rows: Sequence[Sequence[str]], project: Project, read: Quantities | None = None
) -> tuple[Risk, ...]:
    """The risks in such rows. An error has the `row`, counting from 1, and the role as its `field`."""
    return Register(project, read or _reader(project)).risks(records_from(roles, rows))


def correlation_rows(correlations: Sequence[Correlation]) -> tuple[list[str], list[list[str]]]:
    return list(CORRELATION_ROLES), [[listed(group.activities), text_of(group.rank)] for group in correlations]


def correlations_from_rows(
    roles: Sequence[str], rows: Sequence[Sequence[str]], project: Project, read: Quantities | None = None
) -> tuple[Correlation, ...]:
    return Register(project, read or _reader(project)).correlations(records_from(roles, rows))


def with_register(project: Project, grid: Grid, decimal: str | None, days_per_week: float) -> Project:
    """The project with the risks of a table that someone has written, in place of any that it had."""
    start = max(range(min(len(grid.rows), 30)), key=lambda k: len(_roles(grid.rows[k].cells)), default=None)
    header = [] if start is None else grid.rows[start].cells
    roles = _roles(header)
    if start is None or not roles.keys() >= {"probability", "activities"}:
        raise FileError("a risk register needs the columns probability and activities, and factor or delay.")
    estimate_headers = " ".join(header[roles[role]] for role in THREE_POINTS if role in roles)
    records = []
    for row in grid.rows[start + 1 :]:
        cells = {role: _with_unit(row.at(column), role, header[column]) for role, column in roles.items()}
        if len(row.cells) > 1:
            cells["kind"] = f"{cells.get('kind', '')} {estimate_headers}"  # either may say "factor"
            records.append(Record(row.number, cells))
    numbers = [cell for record in records for cell in record.cells.values()]
    read = Quantities(numbers, decimal=decimal, days_per_week=days_per_week, continental=grid.delimiter == ";")
    read.unit = _unit_of(project)
    risks = Register(project, read).risks(records)
    notes = [
        *grid.notes,
        f"The register has {counted(len(risks), 'risk')}; three estimates of a size give a triangular law.",
    ]
    if read.unit and not _unit_of(project):
        notes.append(f"The risks' delays are in {read.unit}, and the durations are taken to be so too.")
    if ignored := [brief(cell) for column, cell in enumerate(header) if cell and column not in roles.values()]:
        notes.append(f"Ignored columns of the register: {', '.join(ignored[:20])}.")
    return project.replace(risks=risks, notes=[*project.notes, *notes])


def is_register(header: Sequence[str]) -> bool:
    """Whether a row heads a table of risks, as against one of activities."""
    roles = _roles(header).keys()
    is_sized = bool(roles & {"factor", "delay", "pessimistic"})
    return is_sized and roles >= {"probability", "activities"}


def _roles(header: Sequence[str]) -> dict[str, int]:
    roles: dict[str, int] = {}
    for column, cell in enumerate(header[:100]):
        role = next((role for role, pattern in _HEADERS.items() if re.search(pattern, plain(cell))), "other")
        if role == "name" and "name" in roles and "id" not in roles:
            roles["id"] = roles.pop("name")
        roles.setdefault(role, column)
    roles.pop("other", None)
    return roles


def _with_unit(cell: str, role: str, header: str) -> str:
    """A header's % or unit of time belongs to each bare number beneath it."""
    if role in ("id", "name", "activities", "kind") or not cell[-1:].isdigit():
        return cell
    return f"{cell}%" if "%" in header else f"{cell} {unit_in(header)}".strip()


def _points(cell: str, role: str) -> list[str]:
    """The one, two or three sizes in a cell. A delay of 20% is so much more, and so gets a plus sign."""
    points = estimates_in(cell.replace("%", "")) or [cell.removesuffix("%").strip()]
    if not cell.endswith("%"):
        return points
    if role == "delay":
        return [f"+{point.lstrip('+')}%" for point in points]
    return [f"{point}%" for point in points]


def _filled(records: Sequence[Record]) -> list[Record]:
    return [record for record in records if any(record.cells.values())]


def _reader(project: Project) -> Quantities:
    return Quantities.in_unit(project.time_unit, project.calendar, decimal=".")


def _unit_of(project: Project) -> str:
    return project.time_unit or ("days" if project.calendar else "")


class Register:
    """Reads rows of risks, or of correlations, about one project."""

    def __init__(self, project: Project, read: Quantities) -> None:
        self._read = read
        self._scope = Scope(project.activities)

    def risks(self, records: Sequence[Record]) -> tuple[Risk, ...]:
        risks: dict[str, Risk] = {}
        for number, record in enumerate(_filled(records), 1):
            name = record["id"] or record["name"] or f"R{number}"
            probability = record.read("probability", self._probability)
            activities = record.read("activities", self._scope)
            size = self._size(record)
            with record.at("id"):
                if name in risks:
                    raise FileError(f"the id {brief(name)} is used twice.")
                risks[name] = Risk(name, probability, activities, name=record["name"] if record["id"] else "", **size)
        return tuple(risks.values())

    def correlations(self, records: Sequence[Record]) -> tuple[Correlation, ...]:
        groups = []
        for record in _filled(records):
            activities = record.read("activities", self._scope)
            rank = record.read("rank", self._read.lag)
            with record.at("rank" if len(activities) > 1 else "activities"):
                groups.append(Correlation(activities, float(rank[:-1]) / 100 if isinstance(rank, str) else rank))
        return tuple(groups)

    def _probability(self, cell: str) -> float:
        if cell and not is_amount(cell):
            raise FileError(f"expected a chance such as 0.3 or 30%, not {brief(cell)}.")
        chance = self._read.number(cell)
        if chance > 1:
            raise FileError(f"{brief(cell)} is above 1. For a percentage, write {chance:g}%.")
        return chance

    def _size(self, record: Record) -> dict[str, Law | float]:
        estimates = [record[role] for role in THREE_POINTS if record[role]]
        given = [role for role in ("factor", "delay") if has_value(record[role])]
        says_factor = bool(re.search("factor|multipl", record["kind"].lower()))
        if estimates:
            kind = "factor" if says_factor or estimates[0].endswith("%") else "delay"
            with record.at(kind):
                return {kind: self._law(estimates, kind)}
        with record.at("factor"):
            if len(given) != 1:
                raise FileError("give exactly one of factor and delay.")
        role = given[0]
        cell = record[role]
        kind = "factor" if says_factor or cell.endswith("%") else role
        with record.at(role):
            if re.match(r"[A-Za-z]+ ?\(", cell):
                return {kind: law(cell)}
            return {kind: self._law(_points(cell, role), kind)}

    def _law(self, points: list[str], kind: str) -> Law | float:
        values = self._factors(points) if kind == "factor" else list(map(self._read.time, points))
        if len(values) == 1:
            return values[0]
        return law(f"{'uniform' if len(values) == 2 else 'triangular'}({', '.join(map(repr, values))})")

    def _factors(self, points: list[str]) -> list[float]:
        """120% is a factor of 1.2, and so is +20%. A bare 20% could be either, so it is refused."""
        values = [self._read.lag(point.lstrip("x×*")) for point in points]
        shares = [float(value[:-1]) / 100 for value in values if isinstance(value, str)]
        if not shares:
            return [self._read.number(point.lstrip("x×*")) for point in points]
        if len(shares) < len(points):
            raise FileError("write every estimate as a percentage, or none.")
        if any(point[0] in "+-" for point in points):
            return [rounded(1 + share, 14) for share in shares]
        if max(shares) < 1:
            raise FileError(f"{brief(points[-1])} would shorten the work. For that much longer, write +{points[-1]}.")
        return shares
