"""Amounts of several resources side by side in a few 64-bit words, so that one subtraction tests them all.

Each amount has a *guard* bit above it, which is set in what is free. Taking more than there is borrows that bit.
"""

from typing import NamedTuple

import numpy as np

from ...model.resources import SharedResources
from ..compiled import inner_kernel


class Packed(NamedTuple):
    needs: np.ndarray  # by activity and word
    free: np.ndarray  # at the start
    guards: np.ndarray


def packed(shared: SharedResources, activities: np.ndarray) -> Packed:
    needs = [np.zeros(len(activities), np.int64)]
    free = [0]
    guards = [0]
    used = 0
    for own, capacity in zip(shared.needs[activities].T, shared.capacities.tolist()):
        bits = capacity.bit_length()
        if used + bits >= 63:
            needs.append(np.zeros(len(activities), np.int64))
            free.append(0)
            guards.append(0)
            used = 0
        needs[-1] |= own << used
        free[-1] |= (capacity | 1 << bits) << used
        guards[-1] |= 1 << bits << used
        used += bits + 1
    return Packed(np.column_stack(needs), np.array(free), np.array(guards))


@inner_kernel
def fits(needs: np.ndarray, activity: int, free: np.ndarray, guards: np.ndarray) -> bool:
    if (free[0] - needs[activity, 0]) & guards[0] != guards[0]:
        return False
    for word in range(1, len(guards)):  # noqa: SIM110, as a kernel takes no generator
        if (free[word] - needs[activity, word]) & guards[word] != guards[word]:
            return False
    return True


@inner_kernel
def take(needs: np.ndarray, activity: int, free: np.ndarray, times: int) -> None:
    """-1 times gives it back."""
    for word in range(len(free)):
        free[word] -= times * needs[activity, word]
