"""The settings at the side, as parameters."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import param

from ...model.goals import Goals
from ...model.law_syntax import written_factor
from ...model.laws import Law
from ...model.settings import SETTINGS, SHORTHANDS, Setting, lever_names, names_with_role

GOALS = ("goal_cost", "goal_mean", "cost_weight")
LIMITS = names_with_role("limit")
ALIASES = ("lower", "upper", "mean_weight", "goals")  # names of `replace` that stand for other sliders here

RANGES = {
    "5% under to 10% over": "triangular(0.95, 1, 1.1)",
    "10% under to 25% over": "triangular(0.9, 1, 1.25)",
    "10% under to 50% over": "triangular(0.9, 1, 1.5)",
    "25% under to 25% over": "triangular(0.75, 1, 1.25)",
    "20% under to 100% over": "triangular(0.8, 1, 2)",
}
_FROM_ZERO = (0, None)
_FIRST = (
    "objective",
    "due_date",
    "status_date",
    "confidence",
    "lateness_cost",
    *GOALS,
    "bounds",
    "total_resource",
    "uncertainty",
    "levelling",
    "capacities",
)
_UNLIKE_A_NUMBER: dict[str, dict[str, Any]] = {
    "due_date": {"default": 1.0},
    "lateness_cost": {"default": 0.0},
    "lateness": {"label": "Lateness is charged on"},
    "confidence": {"bounds": (0, 1), "softbounds": (0.5, 0.99), "step": 0.01},
}


def control_names() -> tuple[str, ...]:
    """Of every control, in its order at the side."""
    return tuple(dict.fromkeys([*_FIRST, *lever_names()]))


class Limit(param.Number):
    """None means that there is no limit, and is the far end of its slider."""


class Bounds(param.Range):
    """Its ends may cross, as its slider's may. It is the project that refuses them, and the page says why."""

    def _validate_order(self, *_: Any, **__: Any) -> None:
        return


class Menu(param.Selector):
    """It also takes a function of the user's own."""

    def _validate_value(self, value: Any) -> None:
        if not callable(value):
            super()._validate_value(value)


def _own(name: str, kind: type, default: Any, doc: str, **more: Any) -> Any:
    return kind(default, label=SHORTHANDS[name], doc=doc, **{"bounds": _FROM_ZERO} | more)


class Settings(param.Parameterized):
    """The sliders' values. Set these from Python and the explorer follows; watch them to follow it.

    Each has a label, a doc and bounds. Its soft bounds and its step follow the project, and are those of its slider.
    `new_settings` adds a parameter for each lever in the table of settings.
    """

    bounds = _own(
        "bounds",
        Bounds,
        (1.0, 3.0),
        "The least and the most resource of every activity; where they differ, limits on their own bounds.",
    )
    goal_cost = _own("goal_cost", param.Number, 0.0, "The direct cost that one hopes for.")
    goal_mean = _own("goal_mean", param.Number, 0.0, "The mean time that one hopes for.")
    cost_weight = _own(
        "cost_weight",
        param.Number,
        0.5,
        "The cost goal's share of the two weights. The smaller it is, the less that goal may be missed.",
        bounds=(0, 1),
        softbounds=(0.02, 0.98),
        step=0.02,
    )
    lower = _own("lower", param.Number, 1.0, "The first of the bounds.", precedence=-1)
    upper = _own("upper", param.Number, 3.0, "The second of the bounds.", precedence=-1)
    mean_weight = _own("mean_weight", param.Number, 0.5, "One less the cost weight.", bounds=(0, 1), precedence=-1)
    goals = param.ClassSelector(class_=(Goals, dict), doc="The two goals and their weights at once.", precedence=-1)

    def as_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in control_names()}


def new_settings(**values: Any) -> Settings:
    levers = {name: SETTINGS[name] for name in lever_names()}
    menus = tuple(value for setting in levers.values() if setting.menu for value in setting.menu().values())
    return _settings_class(tuple(levers.items()), menus)(**values)


@cache
def _settings_class(levers: tuple[tuple[str, Setting], ...], _menus: object) -> type[Settings]:
    parameters = {name: _parameter(name, setting) for name, setting in levers}
    return type("Settings", (Settings,), {"__module__": __name__, "__doc__": Settings.__doc__, **parameters})


def _parameter(name: str, setting: Setting) -> param.Parameter:
    details = {"label": setting.label, "doc": setting.doc} | _UNLIKE_A_NUMBER.get(name, {})
    if setting.menu:
        return Menu(objects=dict(setting.menu()), **details)
    if isinstance(setting.default, Mapping):
        return param.Dict({}, **details)
    if isinstance(setting.default, Law):
        return param.String(written_factor(setting.default), **details)
    kind = Limit if setting.role == "limit" or name == "status_date" else param.Number
    return kind(**{"default": setting.default, "bounds": _FROM_ZERO} | details)


def is_allowed(name: str, value: Any) -> bool:
    try:
        new_settings(**{name: value})
    except ValueError:
        return False
    return True
