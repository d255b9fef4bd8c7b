"""Every setting of a project, described once. The file, the command, sweeps and the dashboard all read this table.

To add one, add a row here and a field to `Project`.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from .calendar import Calendar, date
from .correlations import Correlation
from .errors import ProjectError, brief, suggestion
from .goals import Goals
from .law_syntax import EXPONENTIAL, factor_law
from .risks import Risk
from .values import choice, items, number, text

LATENESS = ("expected", "of-mean")
UNITS = ("minutes", "hours", "days", "weeks", "months", "years")
OBJECTIVES = ("cost", "goals", "deadline", "on-time")


@dataclass(frozen=True)
class Setting:
    label: str
    doc: str
    check: Callable[[Any], Any]  # from what a user gave to what the project keeps
    default: Any = None
    symbol: str = ""
    objectives: tuple[str, ...] = OBJECTIVES  # those on which it has an effect
    is_lever: bool = False  # one value that has a flag and a control, and can be swept
    version: int = 1  # of the project file that first had it
    is_compared: bool = True  # whether projects that differ in it are different


def _confidence(value: Any) -> float:
    confidence = number(value, positive=True)
    if confidence >= 1:
        raise ProjectError(f"must be a probability below 1, such as 0.9; not {confidence:g}.")
    return confidence


def _record(kind: type, value: Any) -> Any:
    """An instance of `kind`, or one made from a mapping of its fields."""
    if isinstance(value, kind):
        return value
    known = inspect.signature(kind).parameters
    needed = [name for name, parameter in known.items() if parameter.default is parameter.empty]
    optional = [name for name in known if name not in needed]
    expected = f"expected {' and '.join(needed)}"
    if optional:
        expected += f", and optionally {' and '.join(optional)}"
    if not isinstance(value, Mapping) or not value.keys() >= set(needed):
        raise ProjectError(f"{expected}.")
    for key in value:
        if key not in known:
            raise ProjectError(f"{expected}; not {brief(key)}.{suggestion(key, known)}")
    return kind(**value)


def _records(kind: type, values: Any) -> tuple[Any, ...]:
    return tuple(_record(kind, value) for value in items(values))


SETTINGS = {
    "name": Setting("Name", "What the project is called.", text, "Project"),
    "description": Setting("Description", "A few words about it.", text, ""),
    "due_date": Setting("Due date", "When the project should end.", number, symbol="d", is_lever=True),
    "lateness_cost": Setting(
        "Lateness cost",
        "The price of each unit of time past the due date.",
        number,
        symbol="c",
        objectives=("cost",),
        is_lever=True,
    ),
    "lateness": Setting(
        "Lateness",
        "What is charged: the expected lateness, or (as in the paper) the lateness of the mean.",
        partial(choice, options=LATENESS),
        "expected",
        objectives=("cost",),
        is_lever=True,
    ),
    "total_resource": Setting(
        "Total resource", "A limit on the sum of the allocation.", number, symbol="R", is_lever=True
    ),
    "objective": Setting("Objective", "What makes a plan the best.", text, is_lever=True),
    "goals": Setting("Goals", "Targets for cost and time.", partial(_record, Goals), objectives=("goals",)),
    "uncertainty": Setting(
        "Uncertainty",
        "The law of the factor on every duration that is given as one number, or none for fixed durations.",
        factor_law,
        EXPONENTIAL,
        is_lever=True,
        version=2,
    ),
    "indirect_cost": Setting(
        "Indirect cost",
        "The cost of each unit of time that the project runs.",
        number,
        0.0,
        symbol="h",
        objectives=("cost", "deadline"),
        is_lever=True,
        version=2,
    ),
    "confidence": Setting(
        "Confidence",
        "The chance of being on time that a deadline must reach.",
        _confidence,
        0.9,
        symbol="p",
        objectives=("deadline",),
        is_lever=True,
        version=2,
    ),
    "budget": Setting("Budget", "A limit on the direct cost.", number, symbol="B", is_lever=True, version=2),
    "calendar": Setting("Calendar", "The days that are worked.", partial(_record, Calendar), version=2),
    "stored_finish": Setting("Stored finish", "The last day according to the scheduling tool.", date, version=2),
    "risks": Setting("Risks", "Events that may slow activities.", partial(_records, Risk), (), version=2),
    "correlations": Setting(
        "Correlations", "Activities that run long together.", partial(_records, Correlation), (), version=2
    ),
    "time_unit": Setting(
        "Unit of time", "What a bare number counts.", partial(choice, options=UNITS), version=3, is_compared=False
    ),
}
LEVERS = tuple(name for name, setting in SETTINGS.items() if setting.is_lever)
