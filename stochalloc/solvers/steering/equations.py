"""The equations of the best policy, each as one sweep over the acyclic chain.

V(S, t) is the expected cost to go from state S at time t. With p the price of time, and D = V(S, t) - V(S + a, t) the
gain from ending a phase of the running activity a,

    -dV(S, t)/dt = p + sum over running a of  min over x of (spend_a(x) - D rate_a(x))

Under the policy that attains those minima, the probability P(S, t) of each state follows

    dP(S, t)/dt = (the flow into S) - P(S, t) sum over running a of rate_a

An implicit step in time replaces each derivative by `inertia * (unknown - known)`; see `stepping`. Every transition
leads to a later state, so the states can then be solved for one at a time, however unequal the rates are.
"""

import numpy as np

from ...timing.compiled import kernel
from .controls import Controls, choose

Array = np.ndarray
Arrays = tuple[Array, Array, Array]  # a chain's `first`, `target` and `step`

MOST_ROUNDS = 200
WIDEST = 32  # activities that can run at once


@kernel
def cost_to_go(
    chain: Arrays, controls: Controls, price: float, inertia: float, known: Array, value: Array, precision: float
) -> None:
    """Improve the guess `value` until it solves the first equation. With no inertia, V does not depend on the time.

    Choosing the best x for the present V, and then solving for V with that x, is Newton's method. It converges from
    any guess, because a minimum of straight lines is concave.
    """
    first, target, step = chain
    value[-1] = 0.0
    for state in range(len(value) - 2, -1, -1):
        here = value[state]
        for _ in range(MOST_ROUNDS):
            paid = price + inertia * known[state]
            leaving = inertia
            for move in range(first[state], first[state + 1]):
                onward = value[target[move]]
                _, rate, spend = choose(controls, step[move], here - onward)
                paid += spend + rate * onward
                leaving += rate
            before = here
            here = paid / leaving
            if abs(here - before) <= precision * abs(here):
                break
        value[state] = here


@kernel
def occupy(chain: Arrays, controls: Controls, value: Array, inertia: float, known: Array, chance: Array) -> None:
    """Solve the second equation for `chance`. Its last two entries add up the direct cost and the time so far."""
    first, target, step = chain
    for entry in range(len(chance)):
        chance[entry] = inertia * known[entry]  # and the inflow, until a state's turn comes
    rates = np.empty(WIDEST)
    spent = 0.0
    waited = 0.0
    for state in range(len(value) - 1):
        leaving = inertia
        spending = 0.0
        for move in range(first[state], first[state + 1]):
            _, rate, spend = choose(controls, step[move], value[state] - value[target[move]])
            rates[move - first[state]] = rate
            leaving += rate
            spending += spend
        here = chance[state] / leaving
        for move in range(first[state], first[state + 1]):
            chance[target[move]] += here * rates[move - first[state]]
        chance[state] = here
        spent += here * spending
        waited += here
    chance[-2] += spent
    chance[-1] += waited
    chance[-3:] /= inertia


@kernel
def flow(chain: Arrays, controls: Controls, value: Array, chance: Array) -> Array:
    """The right side of the second equation, with the same two further entries."""
    first, target, step = chain
    change = np.zeros(len(chance))
    for state in range(len(value) - 1):
        for move in range(first[state], first[state + 1]):
            _, rate, spend = choose(controls, step[move], value[state] - value[target[move]])
            change[state] -= chance[state] * rate
            change[target[move]] += chance[state] * rate
            change[-2] += chance[state] * spend
        change[-1] += chance[state]
    return change


@kernel
def still_to_come(chain: Arrays, controls: Controls, value: Array) -> tuple[Array, Array]:
    """The expected direct cost and time from each state to the end, if V stays as it is."""
    first, target, step = chain
    cost = np.zeros(len(value))
    time = np.zeros(len(value))
    for state in range(len(value) - 2, -1, -1):
        paid = 0.0
        waited = 1.0
        leaving = 0.0
        for move in range(first[state], first[state + 1]):
            _, rate, spend = choose(controls, step[move], value[state] - value[target[move]])
            paid += spend + rate * cost[target[move]]
            waited += rate * time[target[move]]
            leaving += rate
        cost[state] = paid / leaving
        time[state] = waited / leaving
    return cost, time


@kernel
def resources(controls: Controls, steps: Array, gains: Array) -> Array:
    """The best resource for each of these steps, with each of these gains."""
    x = np.empty(len(steps))
    for k in range(len(steps)):
        x[k], _, _ = choose(controls, steps[k], gains[k])
    return x


def load(controls: Controls) -> None:
    """Compile the sweeps that a solve needs, or read them from the cache. That is no reason to run out of time."""
    nothing = np.zeros(2, np.uint32), np.empty(0, np.uint32), np.empty(0, np.uint16)
    value = np.zeros(1)
    cost_to_go(nothing, controls, 0.0, 0.0, value, value, 0.0)
    still_to_come(nothing, controls, value)
