"""Values for the settings that the user did not give, each with the rule that it came from.

A rule is kept with the project, so that its value can be worked out again when the activities change.
"""

from collections.abc import Iterable, Mapping
from typing import Any, Self

from .calendar import Calendar
from .errors import located
from .goals import Goals
from .kinds import Model
from .law_syntax import EXPONENTIAL, FIXED
from .settings import SETTINGS, lever_names
from .values import FrozenDict, choice, items, rounded, text

TRADE_OFF = "trade-off"  # a due date, a lateness cost or goals at which speeding up is worth weighing
PLANNED = "planned"  # the due date of a schedule, which is its own finish
USUAL = "usual"  # a value that does not depend on the activities

_RULES = {"due_date": (TRADE_OFF, PLANNED, USUAL), "lateness_cost": (TRADE_OFF, USUAL), "goals": (TRADE_OFF,)}


class Note(str):
    """A note on a setting that was not given. It is dropped when that setting is."""

    setting = ""

    @classmethod
    def on(cls, setting: str, words: str) -> Self:
        note = cls(words)
        note.setting = setting
        return note


def assumable() -> tuple[str, ...]:
    return (*lever_names(), "goals")


def checked_note(note: object) -> str:
    return note if isinstance(note, Note) else text(note)


def setting_of(note: str) -> str:
    """The setting that a note is on, or nothing."""
    return note.setting if isinstance(note, Note) else ""


def checked_rules(assumed: Iterable[str] | Mapping[str, str]) -> Mapping[str, str]:
    """From each setting's name to its rule. A name alone gets the first rule that it can have."""
    rules = {}
    with located(field="assumed", place="What is assumed"):
        for name in assumed if isinstance(assumed, Mapping) else items(assumed, "a list of settings"):
            possible = _RULES.get(choice(name, assumable()), (USUAL,))
            rules[name] = choice(assumed[name], possible) if isinstance(assumed, Mapping) else possible[0]
    return FrozenDict(rules)


def value_by_rule(name: str, rule: str, model: Model, calendar: Calendar | None) -> float | Goals | None:
    """For a rule that depends on the activities."""
    if name == "lateness_cost":
        return None if model.has_branches else lateness_cost(model)
    if name == "goals":
        return None if model.has_levels else natural_goals(model)
    if rule == PLANNED:
        length = model.planned_length(model.as_entered())
        return calendar.end_of(calendar.finish_date(length)) if calendar else length
    slow, fast = model.path_range
    return rounded(0.75 * slow + 0.25 * fast, 3 if slow >= 100 else 2)


def lateness_cost(model: Model) -> float:
    """One and a half times the average price of speeding up."""
    slow, fast = model.path_range
    spend = model.direct_costs(model.most_useful).sum() - model.direct_costs(model.lowest).sum()
    if slow <= fast or spend <= 0:
        return 1.0
    return rounded(1.5 * spend / (slow - fast))


def natural_goals(model: Model) -> Goals:
    """The least cost together with the shortest critical path: a little out of reach, as a goal should be."""
    return Goals(rounded(model.direct_costs(model.lowest).sum(), 3), rounded(model.path_range[1], 3))


def note_on(name: str, rule: str, value: Any, calendar: Calendar | None = None) -> Note:
    lead = f"No {SETTINGS[name].label.lower()} was given"
    if name == "uncertainty":
        return Note.on(name, lead + _on_uncertainty(value))
    if name == "levelling" and value == "none":
        return Note.on(
            name, "The file's resources are read, but their capacities are ignored until you choose a levelling."
        )
    if name == "goals":
        return Note.on(
            name, f"No goals were given; the defaults are a cost of {value.cost:g} and a mean of {value.mean:g}."
        )
    if rule == PLANNED and calendar:
        return Note.on(name, f"{lead}; the default is the planned finish, {calendar.finish_date(value)}.")
    if rule == PLANNED:
        return Note.on(name, f"{lead}; the default is the planned length, {value:g}.")
    written = f"{value:g}" if isinstance(value, float) else value
    return Note.on(name, f"{lead}; the default is {written}.")


def notes_on_costs(model: Model) -> list[str]:
    """What an activity costs if nobody said."""
    levels = [level for activity in model.activities for level in activity.levels if level.resource]
    if model.has_costs and any(level.cost is None for level in levels):
        return ["Where no cost was given, a level costs its resource."]
    if model.has_levels or all(a.cost is not None or a.is_milestone for a in model.activities):
        return []
    speeding = f"x times the resource, up to {model.highest.max():g}, is x times as fast and x times as dear"
    return [f"Where no cost was given, a unit of planned time costs 1, and {speeding}."]


def _on_uncertainty(factor: Any) -> str:
    if factor == FIXED:
        return ", so each duration that is one number is fixed, as in a textbook."
    if factor == EXPONENTIAL:
        return (
            ", so each duration that is one number is the mean of an exponential law. "
            "For the fixed durations of a textbook, set uncertainty to none."
        )
    under, over = 1 - factor.ppf(0), factor.ppf(1) - 1
    return f"; each duration may run from {under:.0%} under to {over:.0%} over, as in {factor}."
