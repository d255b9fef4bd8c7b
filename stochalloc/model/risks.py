"""Risks: events that may slow several activities at once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .errors import ProjectError, brief, located, suggestion
from .law_syntax import law_or_constant
from .laws import Law
from .values import ids, label, number, text


@dataclass(frozen=True, init=False)
class Risk:
    """An entry of the risk register.

    In each run it occurs or not, and is sized once for all its activities. An activity takes its own duration, times
    the factors of the risks that occur, plus their delays.

    Parameters
    ----------
    id : str
        A short name.
    probability : float
        The chance that it occurs.
    activities : iterable of str
        The ids of the activities that it strikes.
    factor, delay : float, str or Law
        Exactly one of these: a fixed number, or a law such as "uniform(10, 30)".
    name : str
        A description.

    Examples
    --------
    >>> import stochalloc as sa
    >>> permit = sa.Risk("permit", 0.25, ["dig"], delay=8)
    >>> project = sa.Project([sa.Activity("dig", work=10)], uncertainty="none", risks=[permit])
    >>> round(sa.completion_time(project).mean(), 1)
    12.0
    """

    id: str
    probability: float
    activities: tuple[str, ...]
    factor: Law | None
    delay: Law | None
    name: str

    def __init__(
        self,
        id: str | int,
        probability: float,
        activities: Iterable[str | int],
        *,
        factor: Any = None,
        delay: Any = None,
        name: str = "",
    ) -> None:
        with located(field="id", place="A risk's id"):
            object.__setattr__(self, "id", label(id))
        self._set("probability", probability, _probability)
        self._set("activities", activities, ids)
        self._set("factor", factor, _size)
        self._set("delay", delay, _size)
        self._set("name", name, text)
        with located(field="factor", place=f"Risk {brief(self.id)}"):
            if (factor is None) == (delay is None):
                raise ProjectError("give exactly one of factor and delay.")

    @property
    def size(self) -> Law:
        """The law of the factor or of the delay, whichever it has."""
        size = self.delay if self.factor is None else self.factor
        assert size is not None
        return size

    def _set(self, field: str, value: Any, convert: Any) -> None:
        with located(field=field, place=f"Risk {brief(self.id)}, {field}"):
            object.__setattr__(self, field, convert(value))


def check_risks(risks: Sequence[Risk], position: Mapping[str, int]) -> None:
    """Refuse a repeated id, and a risk on an activity that the project does not have."""
    seen = set()
    for risk in risks:
        with located(field="risks", place=f"Risk {brief(risk.id)}"):
            if risk.id in seen:
                raise ProjectError("the id is used twice.")
            check_known(risk.activities, position)
        seen.add(risk.id)


def check_known(names: Iterable[str], position: Mapping[str, int]) -> None:
    for name in names:
        if name not in position:
            raise ProjectError(f"unknown activity {brief(name)}.{suggestion(name, position)}")


def _probability(value: Any) -> float:
    probability = number(value)
    if probability > 1:
        raise ProjectError(f"must lie between 0 and 1, not {probability:g}.")
    return probability


def _size(value: Any) -> Law | None:
    return None if value is None else law_or_constant(value)
