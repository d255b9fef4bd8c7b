"""Random whole numbers that depend on nothing but a text, and so are the same on any machine and in any release."""

import hashlib
import unicodedata
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


class Dice:
    """Every exercise that has been handed out depends on these throws and on their order. Change neither."""

    def __init__(self, seed: str) -> None:
        self._seed = unicodedata.normalize("NFC", seed)
        self._throws = 0

    def between(self, least: int, most: int) -> int:
        self._throws += 1
        digest = hashlib.sha256(f"{self._throws} {self._seed}".encode()).digest()
        return least + int.from_bytes(digest[:8]) % (most - least + 1)

    def one_of(self, options: Sequence[T]) -> T:
        return options[self.between(0, len(options) - 1)]

    def some_of(self, options: Sequence[T], count: int) -> list[T]:
        """Different ones, in the order given."""
        left = list(range(len(options)))
        picked = [left.pop(self.between(0, len(left) - 1)) for _ in range(count)]
        return [options[place] for place in sorted(picked)]


def network(dice: Dice, size: int) -> dict[str, list[str]]:
    """The predecessors of A, B and so on. Two start at once, one ends it, and no link is implied by the others."""
    names = "ABCDEFGH"[:size]
    before: dict[str, list[str]] = {name: [] for name in names}
    earlier: dict[str, set[str]] = {name: set() for name in names}
    for place, name in list(enumerate(names))[2:-1]:
        drawn = dice.some_of(names[max(place - 3, 0) : place], dice.one_of([1, 1, 2]))
        before[name] = [own for own in drawn if not any(own in earlier[other] for other in drawn)]
        earlier[name] = set(drawn).union(*(earlier[own] for own in drawn))
    before[names[-1]] = [name for name in names[:-1] if not any(name in own for own in before.values())]
    return before


def paths_in(before: dict[str, list[str]]) -> list[list[str]]:
    """From a first activity to a last one."""
    ending_at: dict[str, list[list[str]]] = {}
    for name, own in before.items():
        ending_at[name] = [[*path, name] for other in own for path in ending_at[other]] or [[name]]
    followed = {other for own in before.values() for other in own}
    return [path for name in before if name not in followed for path in ending_at[name]]
