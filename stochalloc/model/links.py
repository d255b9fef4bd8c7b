"""Links between activities: four types, each with a lag."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .calendar import calendar_name
from .errors import ProjectError, brief, located, suggestion
from .values import choice, items, label, number, written

TYPES = ("FS", "SS", "FF", "SF")
_FIELDS = ("id", "type", "lag", "calendar")
_PERCENTAGE = re.compile(r"\s*([+-]?[0-9]{1,15}(?:\.[0-9]{1,20})?(?:e[+-]?[0-9]{1,2})?)\s*%\s*")


@dataclass(frozen=True, init=False)
class Link:
    """A predecessor that is more than "starts when that one has finished".

    Parameters
    ----------
    id : str
        The predecessor.
    type : {"FS", "SS", "FF", "SF"}
        Which end of the predecessor (Start or Finish) holds back which end of this activity.
    lag : float or str
        A wait between those ends, or a percentage of the predecessor's duration, such as "50%". It may be negative.
    calendar : str, optional
        The calendar in whose days the lag counts, such as "24 hours" or "main"; by default that of this activity.

    Examples
    --------
    >>> import stochalloc as sa
    >>> wiring = sa.Activity("wiring", [sa.Link("walls", "SS", lag=2)], work=5)
    >>> sa.Project([sa.Activity("walls", work=6), wiring]).critical_path_length()
    7.0
    """

    id: str
    type: str
    lag: float | str
    calendar: str | None = field(default=None, repr=False)

    def __init__(self, id: str | int, type: str = "FS", lag: float | str = 0.0, calendar: str | None = None) -> None:
        object.__setattr__(self, "id", label(id))
        if type == "FS" and isinstance(lag, float) and lag == 0:  # nearly all are, and need no checks
            vars(self).update(type="FS", lag=0.0, calendar=None)
            return
        with located(place=f"the type of the link from {brief(self.id)}"):
            object.__setattr__(self, "type", choice(type.upper() if isinstance(type, str) else type, TYPES))
        with located(place=f"the lag of the link from {brief(self.id)}"):
            object.__setattr__(self, "lag", _lag(lag))
            object.__setattr__(self, "calendar", calendar_name(calendar) if calendar and self.lag else None)

    @property
    def wait(self) -> float:
        """The lag, if it is a time."""
        return 0.0 if isinstance(self.lag, str) else self.lag

    @property
    def share(self) -> float:
        """The lag as a fraction of the predecessor's duration, if it is a percentage."""
        return float(self.lag[:-1]) / 100 if isinstance(self.lag, str) else 0.0

    @property
    def is_plain(self) -> bool:
        """Whether it is finish-to-start without a lag."""
        return self.type == "FS" and not self.lag

    def __str__(self) -> str:
        if self.is_plain:
            return self.id
        if not self.lag:
            return f"{self.id} {self.type}"
        lag = self.lag if isinstance(self.lag, str) else written(self.lag)
        sign = "" if lag.startswith("-") else "+"
        return f"{self.id} {self.type}{sign}{lag}"


def predecessors_from(values: Any) -> tuple[str | Link, ...]:
    """A checked list of predecessors without repeats, in which a plain link is just its id."""
    return tuple(dict.fromkeys(map(_predecessor, items(values, "a list of ids"))))


def _predecessor(value: Any) -> str | Link:
    if isinstance(value, Link):
        return value.id if value.is_plain else value
    return _predecessor(_from_fields(value)) if isinstance(value, Mapping) else label(value)


def _from_fields(given: Mapping[str, Any]) -> Link:
    for key in given:
        if key not in _FIELDS:
            raise ProjectError(
                f"a link has an id, a type, a lag and a calendar, not {brief(key)}.{suggestion(key, _FIELDS)}"
            )
    if given.get("id") is None:
        raise ProjectError("a link needs the id of the predecessor.")
    return Link(**{key: value for key, value in given.items() if value is not None})


def _lag(value: Any) -> float | str:
    if not isinstance(value, str):
        return number(value, signed=True)
    found = _PERCENTAGE.fullmatch(value)
    if not found:
        raise ProjectError(f"expected a number, or a percentage such as '50%'; not {brief(value)}.")
    percentage = number(float(found[1]), signed=True)
    return f"{percentage:.15g}%" if percentage else 0.0
