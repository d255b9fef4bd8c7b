"""Every setting of a project, described once.

Its argument of `Project`, its field in a file, its flag, its control, its place in a link and in a sweep, and the
results that it puts out of date all follow from its row in `SETTINGS`.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any, Literal

from .calendar import Calendar, date
from .correlations import Correlation
from .errors import ProjectError, brief, suggestion
from .goals import Goals
from .law_syntax import EXPONENTIAL, factor_law
from .needs import NONE, amounts_by_name
from .objectives import OBJECTIVES, Objective
from .resources import LEVELLING
from .risks import Risk
from .under_way.status import LOGICS, OVERRIDE
from .values import choice, items, number, text

LATENESS = {"Each late run": "expected", "The mean (as in the paper)": "of-mean"}
UNITS = ("minutes", "hours", "days", "weeks", "months", "years")

# What a setting bears on. A "term" counts only in the objectives that use it, and "any" may bear on anything.
Role = Literal["durations", "date", "objective", "term", "limit", "any"]


@dataclass(frozen=True)
class Setting:
    label: str
    doc: str
    check: Callable[[Any], Any]  # from what a user gave to what the project keeps
    default: Any = None
    role: Role = "any"
    symbol: str = ""
    is_lever: bool = False  # one value that has a flag and a control, and can be swept
    menu: Callable[[], Mapping[str, str]] | None = None  # from each label to its value, if the lever is a choice
    is_number: bool = True  # of a lever without a menu
    is_price: bool = False  # for each unit of time
    is_folded: bool = False  # under "More settings", until it is used
    version: int = 1  # of the project file that first had it
    is_compared: bool = True  # whether projects that differ in it are different

    @property
    def is_slider(self) -> bool:
        return self.is_lever and self.is_number and not self.menu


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
    "due_date": Setting("Due date", "When the project should end.", number, role="date", symbol="d", is_lever=True),
    "lateness_cost": Setting(
        "Lateness cost",
        "The price of each unit of time past the due date.",
        number,
        role="term",
        symbol="c",
        is_lever=True,
        is_price=True,
    ),
    "lateness": Setting(
        "Lateness",
        "What is charged: the expected lateness, or (as in the paper) the lateness of the mean.",
        partial(choice, options=LATENESS.values()),
        "expected",
        role="term",
        is_lever=True,
        menu=lambda: LATENESS,
    ),
    "total_resource": Setting(
        "Total resource", "A limit on the sum of the allocation.", number, role="limit", symbol="R", is_lever=True
    ),
    "objective": Setting(
        "Objective",
        "What makes a plan the best.",
        text,
        role="objective",
        is_lever=True,
        menu=lambda: {objective.title: name for name, objective in OBJECTIVES.items()},
    ),
    "goals": Setting("Goals", "Targets for cost and time.", partial(_record, Goals), role="term"),
    "uncertainty": Setting(
        "Uncertainty",
        "The law of the factor on every duration that is given as one number, or none for fixed durations.",
        factor_law,
        EXPONENTIAL,
        role="durations",
        is_lever=True,
        is_number=False,
        version=2,
    ),
    "indirect_cost": Setting(
        "Indirect cost",
        "The cost of each unit of time that the project runs.",
        number,
        0.0,
        role="term",
        symbol="h",
        is_lever=True,
        is_price=True,
        is_folded=True,
        version=2,
    ),
    "early_reward": Setting(
        "Early reward",
        "What is taken off the cost for each unit of time before the due date.",
        number,
        0.0,
        role="term",
        symbol="r",
        is_lever=True,
        is_price=True,
        is_folded=True,
        version=3,
    ),
    "confidence": Setting(
        "Confidence",
        "The chance of being on time that a deadline must reach.",
        _confidence,
        0.9,
        role="term",
        symbol="p",
        is_lever=True,
        version=2,
    ),
    "budget": Setting(
        "Budget",
        "A limit on the direct cost.",
        number,
        role="limit",
        symbol="B",
        is_lever=True,
        is_folded=True,
        version=2,
    ),
    "capacities": Setting(
        "Capacities",
        "How much of each shared resource there is at any moment.",
        amounts_by_name,
        NONE,
        role="durations",
        is_lever=True,
        is_number=False,
        version=3,
    ),
    "levelling": Setting(
        "Levelling",
        "Who goes first when a capacity is short.",
        partial(choice, options=LEVELLING.values()),
        "best",
        role="durations",
        is_lever=True,
        menu=lambda: LEVELLING,
        version=3,
    ),
    "calendar": Setting(
        "Calendar", "The days that are worked.", partial(_record, Calendar), role="durations", version=2
    ),
    "status_date": Setting(
        "Status date",
        "Today, in a project under way. Nothing more starts before it.",
        number,
        role="durations",
        symbol="t",
        is_lever=True,
        is_folded=True,
        version=3,
    ),
    "progress_logic": Setting(
        "Progress logic",
        "What becomes of work that is out of sequence, or overdue.",
        partial(choice, options=LOGICS),
        OVERRIDE,
        role="durations",
        version=3,
    ),
    "stored_finish": Setting("Stored finish", "The last day according to the scheduling tool.", date, version=2),
    "risks": Setting(
        "Risks", "Events that may slow activities.", partial(_records, Risk), (), role="durations", version=2
    ),
    "correlations": Setting(
        "Correlations",
        "Activities that run long together.",
        partial(_records, Correlation),
        (),
        role="durations",
        version=2,
    ),
    "time_unit": Setting(
        "Unit of time", "What a bare number counts.", partial(choice, options=UNITS), version=3, is_compared=False
    ),
}

DATES = ("due_date", "status_date")  # which may be given as a day, and then stay on it

# Further names that `replace`, `sweep` and the explorer take, each for a part of the activities or of the goals.
BOUNDS = {"lower": "Lower bound", "upper": "Upper bound"}
GOAL_PARTS = {
    "goal_cost": "Cost goal",
    "goal_mean": "Time goal",
    "cost_weight": "Cost weight",
    "mean_weight": "Time weight",
}
SHORTHANDS = {"bounds": "Allocation bounds"} | BOUNDS | GOAL_PARTS


def lever_names() -> tuple[str, ...]:
    return tuple(name for name, setting in SETTINGS.items() if setting.is_lever)


def names_with_role(*roles: Role) -> tuple[str, ...]:
    return tuple(name for name, setting in SETTINGS.items() if setting.role in roles)


def setting_label(name: str) -> str:
    return SETTINGS[name].label if name in SETTINGS else SHORTHANDS[name]


def bears_on(objective: Objective, name: str) -> bool:
    return SETTINGS[name].role != "term" or name in objective.uses


def goal_parts(goals: Goals) -> dict[str, float]:
    return dict(zip(GOAL_PARTS, asdict(goals).values()))


def goals_with(goals: Any, parts: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of some goals, or of none yet, with these parts in their places."""
    fields = asdict(goals) if isinstance(goals, Goals) else dict(goals or {})
    return fields | {name.removeprefix("goal_"): value for name, value in parts.items()}
