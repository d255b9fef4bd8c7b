"""Single passes over the acyclic chain. Each takes the chain's three arrays and the rate of every step.

With q(s) the total rate out of state s, and r the rate of the transition s -> t:

    mean         v(s) = (1 + sum r v(t)) / q(s)
    transform    f(s) = sum r f(t) / (q(s) + z)                  which is E[exp(-z T)] from s
    gradient     d f(start) / d r = sum stay(s) (f(t) - f(s))    and likewise for v

where stay(s), the (discounted) time spent in s, comes from one forward pass.
"""

import numpy as np

from ..compiled import kernel
from ..lanes import WIDTH, load, spread, store

Array = np.ndarray


@kernel
def integrate(first: Array, target: Array, step: Array, rate: Array, value: Array, weight: float) -> float:
    """Replace value(s) by the expected integral of weight * value from s until absorption.

    Starting from ones, weights 1, 2, 3... give the moments in turn. Returns the smallest rate out of any state.
    """
    slowest = np.inf
    value[-1] = 0.0
    for s in range(len(first) - 3, -1, -1):
        out, total = 0.0, weight * value[s]
        for e in range(first[s], first[s + 1]):
            r = rate[step[e]]
            out += r
            total += r * value[target[e]]
        value[s] = total * (1 / out)
        slowest = min(slowest, out)
    return slowest


@kernel
def depths(first: Array, target: Array) -> Array:
    """How many steps are finished in each state."""
    depth = np.zeros(len(first) - 1, np.int32)
    for s in range(len(first) - 2):
        for e in range(first[s], first[s + 1]):
            depth[target[e]] = depth[s] + 1
    return depth


@kernel
def variance(first: Array, target: Array, step: Array, rate: Array, mean: Array) -> float:
    """By the law of total variance, which unlike E[T^2] - E[T]^2 cancels nothing."""
    value = np.zeros(len(mean))
    for s in range(len(first) - 3, -1, -1):
        out = total = 0.0
        for e in range(first[s], first[s + 1]):
            out += rate[step[e]]
        for e in range(first[s], first[s + 1]):
            total += rate[step[e]] * (value[target[e]] + (mean[target[e]] + 1 / out - mean[s]) ** 2)
        value[s] = (total + 1 / out) / out
    return value[0]


@kernel
def mean_gradient(first: Array, target: Array, step: Array, rate: Array, mean: Array, visits: Array) -> Array:
    """The derivative of the mean by each step's rate. `visits`, given as zeros, receives the visit probabilities."""
    gradient = np.zeros(len(rate))
    visits[0] = 1.0
    for s in range(len(first) - 2):
        out = 0.0
        for e in range(first[s], first[s + 1]):
            out += rate[step[e]]
        stay, here = visits[s] / out, mean[s]
        for e in range(first[s], first[s + 1]):
            a, t = step[e], target[e]
            visits[t] += stay * rate[a]
            gradient[a] += stay * (mean[t] - here)
    return gradient


@kernel
def transform(first: Array, target: Array, step: Array, rate: Array, z: Array, value: Array) -> None:
    """Fill `value` with the transform at eight points. Rows 2s and 2s + 1 hold real and imaginary parts, as in `z`."""
    zero, z_re, z_im = spread(0.0), load(z, 0), load(z, 1)
    last = len(first) - 2
    store(value, 2 * last, spread(1.0))
    store(value, 2 * last + 1, zero)
    for s in range(last - 1, -1, -1):
        out, re, im = 0.0, zero, zero
        for e in range(first[s], first[s + 1]):
            r, t = rate[step[e]], 2 * np.int64(target[e])
            out += r
            re = re + spread(r) * load(value, t)
            im = im + spread(r) * load(value, t + 1)
        shifted = z_re + spread(out)
        norm = spread(1.0) / (shifted * shifted + z_im * z_im)
        store(value, 2 * s, (re * shifted + im * z_im) * norm)
        store(value, 2 * s + 1, (im * shifted - re * z_im) * norm)


@kernel
def transforms(first: Array, target: Array, step: Array, rate: Array, points: Array, value: Array) -> Array:
    """The transform from the start, at a multiple of eight complex points. `value` is working room."""
    found, z = np.empty_like(points), np.empty(2 * WIDTH)
    for start in range(0, len(points), WIDTH):
        for lane in range(WIDTH):
            z[lane], z[WIDTH + lane] = points[start + lane].real, points[start + lane].imag
        transform(first, target, step, rate, z, value)
        for lane in range(WIDTH):
            found[start + lane] = complex(value[lane], value[WIDTH + lane])
    return found


@kernel
def transform_gradient(
    first: Array, target: Array, step: Array, rate: Array, z: Array, value: Array, flow: Array
) -> Array:
    """The derivative of that transform by each step's rate, in the same layout. `flow` is working room."""
    gradient = np.zeros(2 * WIDTH * len(rate))
    z_re, z_im = load(z, 0), load(z, 1)
    flow[:] = 0.0
    store(flow, 0, spread(1.0))
    for s in range(len(first) - 2):
        out = 0.0
        for e in range(first[s], first[s + 1]):
            out += rate[step[e]]
        shifted = z_re + spread(out)
        norm = spread(1.0) / (shifted * shifted + z_im * z_im)
        re, im = load(flow, 2 * s), load(flow, 2 * s + 1)
        stay_re, stay_im = (re * shifted + im * z_im) * norm, (im * shifted - re * z_im) * norm
        here_re, here_im = load(value, 2 * s), load(value, 2 * s + 1)
        for e in range(first[s], first[s + 1]):
            r, a, t = spread(rate[step[e]]), 2 * np.int64(step[e]), 2 * np.int64(target[e])
            store(flow, t, load(flow, t) + r * stay_re)
            store(flow, t + 1, load(flow, t + 1) + r * stay_im)
            re, im = load(value, t) - here_re, load(value, t + 1) - here_im
            store(gradient, a, load(gradient, a) + stay_re * re - stay_im * im)
            store(gradient, a + 1, load(gradient, a + 1) + stay_re * im + stay_im * re)
    return gradient


@kernel
def critical(first: Array, target: Array, step: Array, rate: Array, z: complex, chance: Array) -> None:
    """Fill chance[e] with E[exp(-z T); step[e] is critical], from the state that e leaves.

    A step that finishes is critical if the project ends, or if one of the steps that it releases is critical.
    """
    place = np.full(len(rate), -1, np.int64)
    last = len(first) - 2
    for s in range(last - 1, -1, -1):
        out = z
        for e in range(first[s], first[s + 1]):
            place[step[e]], chance[e] = e, 0.0
            out += rate[step[e]]
        for e in range(first[s], first[s + 1]):
            t, share = target[e], rate[step[e]] / out
            if t == last:
                chance[e] += share
            for onward in range(first[t], first[t + 1]):
                still_running = place[step[onward]]
                chance[still_running if still_running >= 0 else np.int64(e)] += share * chance[onward]
        for e in range(first[s], first[s + 1]):
            place[step[e]] = -1


@kernel
def critical_time(first: Array, target: Array, step: Array, rate: Array, z: complex, chance: Array) -> Array:
    """E[exp(-z T) x a step's duration; it is critical]. Gradients follow from it with no subtraction."""
    flow, total = np.zeros(len(first) - 1, chance.dtype), np.zeros(len(rate), chance.dtype)
    flow[0] = 1.0
    for s in range(len(first) - 2):
        out = z
        for e in range(first[s], first[s + 1]):
            out += rate[step[e]]
        stay = flow[s] / out
        for e in range(first[s], first[s + 1]):
            flow[target[e]] += stay * rate[step[e]]
            total[step[e]] += stay * chance[e]
    return total


@kernel
def critical_links(
    first: Array, target: Array, step: Array, rate: Array, chance: Array, after_at: Array, after: Array
) -> tuple[Array, Array]:
    """The probability that the critical path takes each link between steps, and that it ends with each step."""
    visits, links, ends = np.zeros(len(first) - 1), np.zeros(len(after)), np.zeros(len(rate))
    visits[0] = 1.0
    for s in range(len(first) - 2):
        out = 0.0
        for e in range(first[s], first[s + 1]):
            out += rate[step[e]]
        for e in range(first[s], first[s + 1]):
            a, t = step[e], target[e]
            flow = visits[s] * rate[a] / out
            visits[t] += flow
            if t == len(first) - 2:
                ends[a] += flow
            for link in range(after_at[a], after_at[a + 1]):
                for onward in range(first[t], first[t + 1]):
                    if step[onward] == after[link]:
                        links[link] += flow * chance[onward]
    return links, ends
