"""Undo and redo, as a list of states."""

from ..html.markup import Html
from .state import State

MOST_STEPS = 100


class History:
    def __init__(self, state: State) -> None:
        self.now = state
        self._past: list[State] = []
        self._future: list[State] = []

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def record(self, state: State) -> None:
        """Go on to a state, as a step that can be undone if anything has changed."""
        if _quiet(state) != _quiet(self.now):
            self._past = [*self._past, _quiet(self.now)][-MOST_STEPS:]
            self._future = []
        self.now = state

    def amend(self, state: State) -> None:
        """Go on within the same step: the visitor is looking around, or still dragging."""
        self.now = state

    def undo(self) -> None:
        if self._past:
            self._future.append(_quiet(self.now))
            self.now = self._past.pop()

    def redo(self) -> None:
        if self._future:
            self._past.append(_quiet(self.now))
            self.now = self._future.pop()


def _quiet(state: State) -> State:
    return state.saying(Html())
