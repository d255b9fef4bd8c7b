"""The forward and the backward pass as one would write them out by hand, an activity at a time."""

from typing import NamedTuple

from ...model.precedence import LinkRecord
from .paths import Paths


class Step(NamedTuple):
    """One line of working. `direction` is "forward" or "backward"."""

    direction: str
    activity: str
    text: str


class Working:
    def __init__(self, paths: Paths, ids: tuple[str, ...]) -> None:
        self._paths = paths
        self._ids = ids

    def steps(self) -> list[Step]:
        order = self._paths.precedence.order
        forward = [Step("forward", self._ids[a], self._forward(a)) for a in order]
        backward = [Step("backward", self._ids[a], self._backward(a)) for a in reversed(order)]
        return forward + backward

    def _forward(self, activity: int) -> str:
        paths = self._paths
        start = paths.early[activity]
        duration = paths.durations[activity]
        earliest = paths.precedence.earliest[activity]
        terms = [
            self._term(paths.early[link.source] + link.distance(paths.durations), link.source, link)
            for link in paths.precedence.entering[activity]
        ]
        if earliest:
            terms.append(f"{_n(earliest)} as set")
        elif terms and start == 0:
            terms.append("0, when the project begins")
        why = _choice("latest", terms) if terms else "0, as it waits for nothing"
        finish = f"{_n(start)} + {_n(duration)} = {_n(start + duration)}"
        return f"{self._ids[activity]}: the early start is {why}. The early finish is {finish}."

    def _backward(self, activity: int) -> str:
        paths = self._paths
        start = paths.late[activity]
        duration = paths.durations[activity]
        finish = start + duration
        terms = [
            self._term(paths.late[link.target] - link.distance(paths.durations) + duration, link.target, link)
            for link in paths.leaving[activity]
        ]
        if not terms or paths.length - finish <= paths.rounding:
            terms.append(f"{_n(paths.length)}, when the project ends")
        slack = f"{_n(start)} − {_n(paths.early[activity])} = {_n(start - paths.early[activity])}"
        return (
            f"{self._ids[activity]}: the late finish is {_choice('earliest', terms)}. "
            f"The late start is {_n(finish)} − {_n(duration)} = {_n(start)}, so the slack is {slack}."
        )

    def _term(self, time: float, other: int, link: LinkRecord) -> str:
        is_plain = link.type == "FS" and not link.lag and not link.share
        how = "" if is_plain else f" by its {link.type} link"
        return f"{_n(time)} from {self._ids[other]}{how}"


def _choice(which: str, terms: list[str]) -> str:
    if len(terms) == 1:
        return terms[0]
    return f"the {which} of {', '.join(terms[:-1])} and {terms[-1]}"


def _n(time: float) -> str:
    return f"{round(time, 9) + 0.0:.5g}"
