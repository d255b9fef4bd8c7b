"""The longest path of one connected network: its distribution, and the chance that each activity lies on it.

Criticality takes one pass forward and one back. A *question* is a state and a set of groups, and asks: what is the
chance that a longest path runs on from the ready time of one of these groups? Each outcome of an activity raises the
question of the groups whose ready time it sets. The next activity turns every question into one about the next state,
and equal questions merge, whichever activity raised them. The answers then flow back from the end.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from ...model.network import Network
from ...model.progress import report
from ...model.values import TOLERANCE, meets
from .frontier import END, Frontier, Ready, too_many

_CELLS_PER_STATE = 25  # the work allowed in all, for each state that is allowed; it leaves room for criticality
_FEWEST_CELLS = 1_000_000
_MOST_CELLS = 150_000_000
_MOST_LINKS = 300_000_000  # between questions, at four bytes each


class Distribution(NamedTuple):
    """Increasing values in ticks, their probabilities, and the cells of work that they took."""

    values: np.ndarray
    chances: np.ndarray
    cells: int


class _Step(NamedTuple):
    """Taking one activity. There is a row for each earlier state and each duration."""

    activity: int
    mass: np.ndarray  # of each row
    before: Ready  # by earlier state
    finish: np.ndarray
    after: Ready
    onward: np.ndarray  # the state that each row leads to


class _Links(NamedTuple):
    """Which question of the next layer each earlier question turns into, and which each row raises."""

    activity: int
    passed_on: np.ndarray  # by question and duration
    raised: np.ndarray  # the probability of raising each


def allowed_cells(max_states: int) -> int:
    """The work that a whole project may take."""
    return min(max(_CELLS_PER_STATE * max_states, _FEWEST_CELLS), _MOST_CELLS)


@dataclass(frozen=True)
class LongestPath:
    """Activity a takes `durations[a][o]` ticks with probability `chances[a][o]`."""

    network: Network
    durations: Sequence[np.ndarray]
    chances: Sequence[np.ndarray]
    max_states: int

    def distribution(self, most_cells: int) -> Distribution:
        """Raises TooLargeError before the step that would take the work past `most_cells`."""
        frontier = Frontier(self.network, self.durations, self.max_states)
        steps = self._steps(frontier)
        cells = states = 0
        for activity in frontier.order:
            cells += frontier.cells(activity)
            if cells > most_cells:
                raise too_many(states)
            step = next(steps)
            states += frontier.size
        return Distribution(frontier.ready[END], np.bincount(step.onward, step.mass), cells)

    def criticality(self, counts: np.ndarray) -> np.ndarray:
        """`counts` gives, for each value of the distribution, the chance that nothing else ends later."""
        frontier = Frontier(self.network, self.durations, self.max_states)
        questions = _Questions(frontier)
        layers = [questions.advance(step) for step in self._steps(frontier)]
        answers = np.append(counts[questions.states], 0.0)  # the last is for the question about no group at all
        found = np.empty(len(layers))
        for layer in reversed(layers):
            report("Finding each activity's criticality")
            found[layer.activity] = layer.raised @ answers
            answers = np.append(answers[layer.passed_on] @ self.chances[layer.activity], 0.0)
        return found

    def _steps(self, frontier: Frontier) -> Iterator[_Step]:
        shortest = frontier.tails([own.min() for own in self.durations])
        longest = frontier.tails([own.max() for own in self.durations])
        mass: np.ndarray = np.ones(1)
        for activity in frontier.order:
            before = frontier.ready
            ready = frontier.take(activity)
            finish = frontier.finish(activity)
            # The project cannot end before `earliest`. A group that is surely done before then, and so is not
            # critical, may as well start later: that lets more states merge.
            earliest = np.max([times + shortest[group] for group, times in ready.items()], axis=0)
            just_before = earliest - 1 - (2 * TOLERANCE * earliest).astype(np.int64)
            after = {group: np.maximum(times, just_before - longest[group]) for group, times in ready.items()}
            onward = frontier.merge(after)
            by_row = np.outer(mass, self.chances[activity]).ravel()
            mass = np.bincount(onward, by_row)
            yield _Step(activity, by_row, before, finish, after, onward)


class _Questions:
    """The open questions, as `states` and `sets`. A set of groups is a whole number, with one bit for each."""

    def __init__(self, frontier: Frontier) -> None:
        self._frontier = frontier
        self._bits: dict[int, int] = {}
        self._links = 0
        self.states = np.empty(0, np.int64)
        self.sets = np.empty(0, np.int64)

    def advance(self, step: _Step) -> _Links:
        """Turn the questions into those of the next layer, and add the ones that this activity raises."""
        outcomes = len(self._frontier.durations[step.activity])
        self._links += len(self.states) * outcomes
        if self._links > _MOST_LINKS:
            raise too_many(self._frontier.size)
        own_bit = self._bits.get(self._frontier.group[step.activity], 0)
        self._assign_bits(step.after)
        kept, fed = self._tight_groups(step, outcomes)

        sets = self.sets.astype(np.result_type(self.sets, kept))[:, None]
        through_activity = (sets & own_bit) != 0
        passed_on = (sets & kept[self.states]) | (fed[self.states] * through_activity)
        onward = step.onward.reshape(-1, outcomes)
        numbers = self._merge(np.append(onward[self.states], onward), np.append(passed_on, fed))
        raised = np.bincount(numbers[passed_on.size :], step.mass, len(self.states) + 1)
        return _Links(step.activity, numbers[: passed_on.size].reshape(-1, outcomes), raised)

    def _assign_bits(self, groups: Ready) -> None:
        """A group keeps its bit while it waits; then the bit is used again."""
        self._bits = {group: bit for group, bit in self._bits.items() if group in groups}
        taken = set(self._bits.values())
        free = (1 << place for place in count() if 1 << place not in taken)
        for group in groups:
            if group not in self._bits:
                self._bits[group] = next(free)

    def _tight_groups(self, step: _Step, outcomes: int) -> tuple[np.ndarray, np.ndarray]:
        """By state and duration: the groups whose ready time stays, and those whose time the activity sets."""
        kind = np.int64 if max(self._bits.values()) < 2**32 else object  # Python's own numbers have any width
        kept = np.zeros(len(step.finish), kind)
        fed = np.zeros(len(step.finish), kind)
        for group in step.after.keys() & step.before.keys():
            kept[meets(step.after[group], np.repeat(step.before[group], outcomes))] |= self._bits[group]
        for group in self._frontier.feeds[step.activity]:
            fed[meets(step.after[group], step.finish)] |= self._bits[group]
        return kept.reshape(-1, outcomes), fed.reshape(-1, outcomes)

    def _merge(self, states: np.ndarray, sets: np.ndarray) -> np.ndarray:
        """Keep the distinct questions and return the number of each. Those about no group get one past the last."""
        asked = sets != 0
        size = self._frontier.size
        keys, places = np.unique(sets[asked] * size + states[asked], return_inverse=True)
        self.sets = keys // size
        self.states = (keys % size).astype(np.int64)
        numbers = np.full(len(sets), len(keys), np.int32)
        numbers[asked] = places
        return numbers
