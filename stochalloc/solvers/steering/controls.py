"""The best resource for one running activity: the minimum over x of (c(x) - k D) / g(x).

With x, each of its k phases ends at the *rate* k / g(x), and it *spends* c(x) / g(x) in a unit of time. Ending a phase
*gains* D. So the quantity to minimise is `spend - gain * rate`.

For g = w / x and c = w x the spend is x^2, and the best x is k D / (2 w), within the bounds. Any other price for x
comes to the same, with the resource measured in another unit.

For other curves each x is a point (rate, spend), and only the corners of their lower convex hull can ever be best.
These make a *menu*, in which an entry takes over from the one before when the gain passes the slope between them.
Linear crashing has just two entries. A menu finds the global minimum, whether or not the curves are convex.
"""

from typing import NamedTuple

import numpy as np

from ...model.kinds import ContinuousModel
from ...model.progress import report
from ...timing.compiled import inner_kernel, kernel

MENU_ACCURACY = 2e-8  # relative, of the minimum
_FIRST_POINTS = 257
_MOST_HALVINGS = 30
_MOST_POINTS = 300_000
_INSTANT = 1e-9  # of the longest mean duration: what a duration of zero counts as

_SPEED, _LOWER, _UPPER, _UNIT = range(4)
_GAIN, _RESOURCE, _RATE, _SPEND = range(4)


class Controls(NamedTuple):
    """By step: `simple` has k / w, the bounds and their unit; where it has none, `span` points into `menu`."""

    simple: np.ndarray
    span: np.ndarray
    menu: np.ndarray

    @property
    def fastest(self) -> float:
        """The highest rate that any phase can have."""
        simple = self.simple[:, _SPEED] * self.simple[:, _UPPER]
        return float(max(simple.max(initial=0), self.menu[:, _RATE].max(initial=0))) or 1.0

    @property
    def greatest_jump(self) -> float:
        """The largest factor by which a rate leaps as the gain grows."""
        follows = self.menu[1:, _GAIN] > -np.inf
        return float((self.menu[1:, _RATE] / self.menu[:-1, _RATE])[follows].max(initial=1))

    @property
    def has_fine_menu(self) -> bool:
        """Whether some menu stands for a smooth curve, and so is only within `MENU_ACCURACY`."""
        return bool((np.diff(self.span) > 2).any())


@inner_kernel
def choose(controls: Controls, step: int, gain: float) -> tuple[float, float, float]:
    """The best resource for this gain, with its rate and its spend."""
    speed = controls.simple[step, _SPEED]
    if speed > 0:
        x = min(max(speed * gain / 2, controls.simple[step, _LOWER]), controls.simple[step, _UPPER])
        return x * controls.simple[step, _UNIT], speed * x, x * x
    row = controls.span[step, 0]
    rows = controls.span[step, 1] - row
    while rows > 1:  # bisection, for the last entry whose gain has been passed
        half = rows // 2
        row += half * (controls.menu[row + half, _GAIN] < gain)
        rows -= half
    return controls.menu[row, _RESOURCE], controls.menu[row, _RATE], controls.menu[row, _SPEND]


class Pace:
    """The rate and the spend of any activity with any resource. `owner` gives the activity of each step."""

    def __init__(self, model: ContinuousModel, owner: np.ndarray) -> None:
        self._model = model
        self._owner = owner
        self._phases = np.bincount(owner, minlength=len(model.ids))
        longest = max(model.mean_durations(model.lowest).max(), model.mean_durations(model.highest).max())
        self._instant = _INSTANT * longest or _INSTANT

    def at(self, activity: int, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        means, costs = self._model.curves.of_one(activity, x)
        means = np.maximum(means, self._instant)
        return self._phases[activity] / means, costs / means

    def free(self) -> Controls:
        """Every activity may take any resource within its bounds."""
        curves = self._model.curves
        simple = np.zeros((len(self._phases), 4))
        menus = {}
        for activity in np.unique(self._owner).tolist():
            lower = curves.lower[activity]
            upper = curves.useful_upper[activity]
            [rate], [spend] = self.at(activity, np.array([upper]))
            if (curves.proportional[activity] or lower == upper) and spend * upper > 0:
                unit = upper / np.sqrt(spend)
                simple[activity] = rate * unit / upper, lower / unit, upper / unit, unit
            elif curves.each_linear[activity]:
                menus[activity] = self._menu(activity, np.array([lower, upper]))
            else:
                menus[activity] = self._fine_menu(activity, lower, upper)
        return self._controls(simple, menus)

    def held(self, x: np.ndarray) -> Controls:
        """Every activity keeps its resource in a fixed plan."""
        menus = {activity: self._menu(activity, x[[activity]]) for activity in np.unique(self._owner).tolist()}
        return self._controls(np.zeros((len(x), 4)), menus)

    def _controls(self, simple: np.ndarray, menus: dict[int, np.ndarray]) -> Controls:
        menus = {activity: _from_the_cheapest(menu) for activity, menu in menus.items()}
        sizes = np.array([len(menus.get(activity, ())) for activity in range(len(simple))])
        span = np.column_stack([sizes.cumsum() - sizes, sizes.cumsum()])
        return Controls(simple[self._owner], span[self._owner], np.vstack([np.empty((0, 4)), *menus.values()]))

    def _menu(self, activity: int, x: np.ndarray) -> np.ndarray:
        """The rows (gain, resource, rate, spend) of those amounts that can be best."""
        rate, spend = self.at(activity, x)
        corners = _lower_hull(rate, spend, np.lexsort((spend, rate)))
        gains = np.append(-np.inf, np.diff(spend[corners]) / np.diff(rate[corners]))
        return np.column_stack([gains, x[corners], rate[corners], spend[corners]])

    def _fine_menu(self, activity: int, lower: float, upper: float) -> np.ndarray:
        """Halve the intervals of x, for as long as their middles improve on the menu."""
        report("Tabulating the best resource")
        x = np.union1d(
            np.linspace(lower, upper, _FIRST_POINTS), np.geomspace(lower or upper / 1e6, upper, _FIRST_POINTS)
        )
        x = x.clip(lower, upper)
        _, [typical_spend] = self.at(activity, np.array([min(lower + 1, (lower + upper) / 2)]))
        for _ in range(_MOST_HALVINGS):
            menu = self._menu(activity, x)
            middles = (x[:-1] + x[1:]) / 2
            improves = _improves(menu, *self.at(activity, middles), floor=1e-3 * typical_spend)
            is_corner = np.isin(x, menu[:, _RESOURCE])
            is_last_corner = is_corner[:-1] != is_corner[1:]  # the true corner may lie anywhere up to the next point
            wanted = improves | (is_last_corner & (np.diff(x) > MENU_ACCURACY * middles))
            if not wanted.any() or len(x) > _MOST_POINTS:
                break
            x = np.union1d(x, middles[wanted])
        return menu


def _from_the_cheapest(menu: np.ndarray) -> np.ndarray:
    """Without the entries that are slower than the cheapest. They could at best tie with it, when time is free."""
    costs = menu[:, _SPEND] / menu[:, _RATE]
    useful = menu[np.flatnonzero(costs <= costs.min() * (1 + 1e-12))[-1] :].copy()
    useful[0, _GAIN] = -np.inf
    return useful


def _improves(menu: np.ndarray, rate: np.ndarray, spend: np.ndarray, floor: float) -> np.ndarray:
    """Which points lie below the menu's hull or beside it, by more than its accuracy times the spend plus `floor`."""
    rates = menu[:, _RATE]
    hull = np.interp(rate, rates, menu[:, _SPEND])
    is_beside = (rate < rates[0] * (1 - MENU_ACCURACY)) | (rate > rates[-1] * (1 + MENU_ACCURACY))
    return is_beside | (spend < hull - MENU_ACCURACY * (hull + floor))


@kernel
def _lower_hull(rate: np.ndarray, spend: np.ndarray, order: np.ndarray) -> np.ndarray:
    """Andrew's monotone chain. `order` sorts the points by rate, and then by spend."""
    corners = np.empty(len(order), np.int64)
    size = 0
    for point in order:
        if size and rate[point] <= rate[corners[size - 1]] * (1 + 1e-13):
            continue
        while size > 1:
            last = corners[size - 1]
            before = corners[size - 2]
            share = (rate[last] - rate[before]) / (rate[point] - rate[before])
            if spend[last] < (spend[before] + share * (spend[point] - spend[before])) * (1 - 1e-13):
                break
            size -= 1
        corners[size] = point
        size += 1
    return corners[:size]
