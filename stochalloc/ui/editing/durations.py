"""An activity's duration and cost, from what is typed in the columns that a textbook would give them."""

from typing import Any

from ...files.tables.durations import Durations
from ...files.tables.quantities import Quantities
from ...files.tables.textbook import BOUNDS, FORMULAS, ROLES, cells_of, is_crashing
from ...files.tables.vocabulary import THREE_POINTS
from ...model.activity import Activity
from ...model.errors import ProjectError
from ...model.values import written
from .table import Cells, TypedRecord

_WAYS = (("duration",), (*THREE_POINTS, "family"), ("mean_duration",))  # to give a duration; an activity has one
_COST_WAYS = (("normal_cost", "crash_cost"), ("cost",))


def fields_from(activity: Activity, typed: Cells, read: Quantities) -> dict[str, Any]:
    """The arguments of `Activity.replace` for these cells. What is typed takes the place of other ways to say it."""
    cells = dict.fromkeys(ROLES, "") | cells_of(activity)
    for ways in (_WAYS, _COST_WAYS):
        if any(typed.get(role) for way in ways for role in way):
            cells |= {role: "" for way in ways if typed.keys().isdisjoint(way) for role in way}
    record = TypedRecord(0, cells | typed)
    was_crashing = is_crashing(activity)
    if record["crash_duration"] or record["crash_cost"] or (was_crashing and not _has_formula(record)):
        return _crashing_fields(record, read)
    fields: dict[str, Any] = {role: record[role] or None for role in FORMULAS} | {"work": None}
    if not record["mean_duration"] or any(record[role] for way in _WAYS[:2] for role in way):
        fields["work"] = Durations(read, {}, has_costs=False).law(_for_a_law(record))
    if record["normal_cost"]:
        with record.at("normal_cost"):
            if record["cost"]:
                raise ProjectError("give a normal cost or a cost in x, but not both.")
            fields["cost"] = f"{written(read.money(record['normal_cost']))}*x"
    return fields


def _has_formula(record: TypedRecord) -> bool:
    return any(record[role] for role in FORMULAS)


def _for_a_law(record: TypedRecord) -> TypedRecord:
    """Without the columns of estimates if it has none, and without the middle one if it is a range."""
    unused: tuple[str, ...] = ()
    if not any(record[role] for role in THREE_POINTS):
        unused = THREE_POINTS
    elif record["duration"]:
        with record.at("duration"):
            raise ProjectError("give a duration or three estimates, but not both.")
    else:
        for role in THREE_POINTS:
            with record.at(role):
                if not record[role]:
                    raise ProjectError("it needs all three estimates: optimistic, most likely and pessimistic.")
    return TypedRecord(0, {role: text for role, text in record.cells.items() if role not in unused})


def _crashing_fields(record: TypedRecord, read: Quantities) -> dict[str, Any]:
    if _has_formula(record):
        raise ProjectError("a formula cannot stand beside a crash duration and a crash cost. Clear those first.")
    with record.at("crash_cost"):
        if bool(record["crash_duration"]) != bool(record["crash_cost"]):
            raise ProjectError("a crash duration and a crash cost go together: give both, or neither.")
    if record["crash_cost"]:
        _check_crashing(record, read)
    cells = {role: text for role, text in _for_a_law(record).cells.items() if role not in BOUNDS}
    fields = Durations(read, {}, has_costs=True).fields(TypedRecord(0, cells))
    return dict.fromkeys(("work", *FORMULAS)) | fields


def _check_crashing(record: TypedRecord, read: Quantities) -> None:
    normal = Durations(read, {}, has_costs=True).law(_for_a_law(record)).mean()
    with record.at("normal_cost"):
        if not record["normal_cost"]:
            raise ProjectError("an activity that can be crashed needs its normal cost too.")
    normal_cost = record.read("normal_cost", read.money)
    crashed = record.read("crash_duration", read.time)
    crash_cost = record.read("crash_cost", read.money)
    with record.at("crash_duration"):
        if crashed > normal or (crashed == normal and crash_cost != normal_cost):
            raise ProjectError(f"the crash duration, {crashed:g}, must be shorter than the normal one, {normal:g}.")
    with record.at("crash_cost"):
        if crash_cost < normal_cost:
            raise ProjectError(f"the crash cost is the whole cost when crashed, and so at least {normal_cost:g}.")
