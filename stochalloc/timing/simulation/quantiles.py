"""The one way from uniform numbers to durations, for every law.

Draws come in *units* of the law's mean. Resource only stretches a duration, so one draw serves every allocation.
Triangular and discrete laws are inverted exactly, and the others through `tables`, or their `ppf` where no table fits.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.laws import Beta, Discrete, Law, Pert, Triangular, Uniform
from ...model.progress import report
from ..compiled import inner_kernel, kernel
from . import tables
from .passes import later
from .uniforms import to_bits, to_chances

Array = np.ndarray

_TABLE, _TRIANGULAR, _DISCRETE, _PPF = range(4)
_PEAKS = 512  # with more PERT laws than this, each is a blend of two tables on a grid of so many peaks


class _Recipe(NamedTuple):
    """What the kernel needs to know of one law. Times are in units."""

    method: int
    first: int = 0  # its table, or the first of its outcomes
    last: int = 0  # the table that is blended in, or the last of its outcomes
    blend: float = 0.0
    low: float = 0.0
    high: float = 0.0
    shape: float = 0.0  # the standard deviation that goes with a table, or the peak of a triangle


class Quantiles:
    """Row i of a block is drawn from `laws[i]`, which has the mean `means[i]` and the deviation `deviations[i]`."""

    def __init__(self, laws: Sequence[Law]) -> None:
        distinct: dict[Law, int] = {}
        kinds = [distinct.setdefault(law, len(distinct)) for law in laws]
        self.means = np.array([law.mean() for law in distinct])[kinds]
        self.deviations = np.sqrt([law.var() for law in distinct])[kinds]
        book = _Cookbook(list(distinct))
        self._recipes = np.array(book.recipes, list(_Recipe.__annotations__.items()))[kinds]
        self._tables = np.array(book.tables, np.float32).reshape(-1, tables.CELLS, 4)
        self._outcomes = np.array(book.outcomes, float).reshape(-1, 2)
        self._untabled = [(row, laws[row]) for row in np.flatnonzero(self._recipes["method"] == _PPF).tolist()]

    def units(self, bits: Array, out: Array | None = None) -> Array:
        """Each duration over its mean; 1 where the mean is zero."""
        out = np.empty(bits.shape) if out is None else out
        _draw(self._recipes, self._tables, self._outcomes, bits, out)
        for row, law in self._untabled:
            out[row] = law.ppf(to_chances(bits[row])) / self.means[row]
        return out

    def beyond(self, chance: float) -> Array:
        """Roughly what each law's mean, in units, owes to the excess over its quantile 1 - chance."""
        tails = np.geomspace(chance, 2.0**-33, 24)
        units = self.units(np.tile(to_bits(1 - tails), (len(self.means), 1)))
        return np.diff(units, axis=1) @ np.sqrt(tails[:-1] * tails[1:])


def sample(law: Law, size: int, rng: np.random.Generator) -> Array:
    """Independent durations from one law."""
    return law.mean() * Quantiles([law]).units(rng.integers(2**32, size=(1, size), dtype=np.uint32))[0]


class _Cookbook:
    """A recipe for each law, and the tables and outcomes that the recipes point to."""

    def __init__(self, laws: Sequence[Law]) -> None:
        self.tables: list[Array] = []
        self.outcomes: list[tuple[float, float]] = []  # the chance of this or less, and the duration
        self._places: dict[Law | float, int | None] = {}
        self._is_blending = len({round(law.peak, 12) for law in laws if isinstance(law, Pert)}) > _PEAKS
        self.recipes = [self._recipe(law) for law in laws]

    def _recipe(self, law: Law) -> _Recipe:
        if isinstance(law, Discrete):
            return self._listed(law)
        mean = law.mean()
        low, high = (law.low, law.high) if isinstance(law, Triangular | Pert | Uniform | Beta) else law.ppf([0, 1])
        if isinstance(law, Triangular):
            return _Recipe(_TRIANGULAR, low=low / mean, high=high / mean, shape=law.peak)
        recipe = self._pert(law.peak) if isinstance(law, Pert) else self._tabled(law.standard())
        return recipe._replace(low=low / mean, high=high / mean, shape=law.var() ** 0.5 / mean)

    def _listed(self, law: Discrete) -> _Recipe:
        first = len(self.outcomes)
        units = law.durations / law.mean() if law.mean() else [1.0]
        self.outcomes.extend(zip(law.probabilities.cumsum(), units))
        return _Recipe(_DISCRETE, first, len(self.outcomes) - 1)

    def _pert(self, peak: float) -> _Recipe:
        if not self._is_blending:
            return self._tabled(round(peak, 12))
        step = min(int(peak * _PEAKS), _PEAKS - 1)
        below = self._tabled(step / _PEAKS)
        above = self._tabled((step + 1) / _PEAKS)
        return below._replace(last=above.first, blend=peak * _PEAKS - step)

    def _tabled(self, shape: Law | float) -> _Recipe:
        """The table of a standard law, or of the PERT law with this peak."""
        if shape not in self._places:
            report("Preparing the laws")
            table = tables.table_of(shape) if isinstance(shape, Law) else tables.pert_table(shape)
            self._places[shape] = None if table is None else len(self.tables)
            if table is not None:
                self.tables.append(table)
        place = self._places[shape]
        return _Recipe(_PPF) if place is None else _Recipe(_TABLE, place)


@kernel
def _draw(recipes: Array, cubics: Array, outcomes: Array, bits: Array, units: Array) -> None:
    runs = range(bits.shape[1])
    cells = np.empty(bits.shape[1], np.uint32)
    places = np.empty(bits.shape[1], np.float32)
    scores = np.empty(bits.shape[1], np.float32)
    room = np.empty(4 * bits.shape[1], np.float32)
    for row in range(len(recipes)):
        recipe = recipes[row]
        low = recipe["low"]
        high = recipe["high"]
        shape = recipe["shape"]
        if recipe["method"] == _TRIANGULAR:
            for run in runs:
                units[row, run] = low + (high - low) * _triangular(_chance(bits[row, run]), shape)
        elif recipe["method"] == _DISCRETE:
            _discrete(outcomes[recipe["first"] : recipe["last"] + 1], bits[row], units[row])
        elif recipe["method"] == _TABLE:
            tables.locate(bits[row], cells, places)
            tables.read(cubics[recipe["first"]], cells, places, room, scores)
            for run in runs:
                units[row, run] = scores[run]
            blend = recipe["blend"]
            if blend:
                tables.read(cubics[recipe["last"]], cells, places, room, scores)
                for run in runs:
                    units[row, run] += blend * (scores[run] - units[row, run])
            for run in runs:
                units[row, run] = min(later(1 + shape * units[row, run], low), high)


@kernel
def _chance(bits: np.uint32) -> float:
    return (bits + 0.5) * 2.0**-32


@kernel
def _triangular(chance: float, peak: float) -> float:
    is_rising = chance < peak
    root = np.sqrt(chance * peak if is_rising else (1 - chance) * (1 - peak))
    return root if is_rising else 1 - root


@inner_kernel
def _discrete(outcomes: Array, bits: Array, units: Array) -> None:
    """Start from the least outcome, and move up past each step of the CDF. No branch depends on the draw."""
    least = outcomes[0, 1]
    for run in range(len(bits)):
        units[run] = least
    for outcome in range(1, len(outcomes)):
        step = outcomes[outcome - 1, 0]
        value = outcomes[outcome, 1]
        for run in range(len(bits)):
            units[run] = later(units[run], value if _chance(bits[run]) > step else 0.0)
