"""The one way from uniform numbers to durations, for every law.

Draws come in *units* of the law's mean. Resource only stretches a duration, so one draw serves every allocation.
"""

from collections.abc import Sequence

import numpy as np

from ...model.laws import Beta, Discrete, Law, Pert, Triangular, Uniform
from ...model.progress import report
from ..compiled import kernel
from . import tables
from .passes import later
from .uniforms import to_bits, to_chances

Array = np.ndarray

_TABLE, _TRIANGULAR, _DISCRETE, _PPF = range(4)
_RECIPE = np.dtype(
    [
        ("method", np.int64),
        ("first", np.int64),  # its table, or the first of its outcomes
        ("last", np.int64),  # the last of its outcomes
        ("low", float),
        ("high", float),
        ("shape", float),  # the standard deviation that goes with a table, or the peak of a triangle
    ]
)


class Quantiles:
    """Row i of a block is drawn from `laws[i]`, whose mean is `means[i]`."""

    def __init__(self, laws: Sequence[Law]) -> None:
        self._tables: list[Array] = []
        self._table_at: dict[object, int] = {}
        self._outcomes: list[tuple[float, float]] = []  # the chance of this or less, and the duration
        distinct: dict[Law, int] = {}
        kinds = [distinct.setdefault(law, len(distinct)) for law in laws]
        self.means = np.array([law.mean() for law in distinct])[kinds]
        self.deviations = np.sqrt([law.var() for law in distinct])[kinds]
        self._recipes = np.array([self._recipe(law) for law in distinct], _RECIPE)[kinds]
        self._untabled = [(row, laws[row]) for row in np.flatnonzero(self._recipes["method"] == _PPF)]
        self._data = (
            np.array(self._tables, np.float32).reshape(-1, tables.CELLS, 4),
            np.array(self._outcomes, float).reshape(-1, 2),
        )
        self._tables.clear()

    def units(self, bits: Array, out: Array | None = None) -> Array:
        """Each duration over its mean; 1 where the mean is zero."""
        out = np.empty(bits.shape) if out is None else out
        _draw(self._recipes, *self._data, bits, out)
        for row, law in self._untabled:
            out[row] = law.ppf(to_chances(bits[row])) / self.means[row]
        return out

    def beyond(self, chance: float) -> Array:
        """Roughly what each law's mean, in units, owes to the excess over its quantile 1 - chance."""
        tails = np.geomspace(chance, 2.0**-33, 24)
        units = self.units(np.tile(to_bits(1 - tails), (len(self.means), 1)))
        return np.diff(units, axis=1) @ np.sqrt(tails[:-1] * tails[1:])

    def _recipe(self, law: Law) -> tuple:
        mean = law.mean()
        if isinstance(law, Discrete):
            first = len(self._outcomes)
            units = law.durations / mean if mean else [1.0]
            self._outcomes.extend(zip(law.probabilities.cumsum(), units))
            return _DISCRETE, first, len(self._outcomes) - 1, 0, 0, 0
        low, high = (law.low, law.high) if isinstance(law, Triangular | Pert | Uniform | Beta) else law.ppf([0, 1])
        if isinstance(law, Triangular):
            return _TRIANGULAR, 0, 0, low / mean, high / mean, law.peak
        table = self._table_for(law)
        if table is None:
            return _PPF, 0, 0, 0, 0, 0
        return _TABLE, table, 0, low / mean, high / mean, law.var() ** 0.5 / mean

    def _table_for(self, law: Law) -> int | None:
        """Where the table of its shape is kept."""
        shape = round(law.peak, 12) if isinstance(law, Pert) else law.standard()
        if shape not in self._table_at:
            report("Preparing the laws")
            table = tables.table_of(shape) if isinstance(shape, Law) else tables.pert_table(shape)
            if table is None:
                return None
            self._table_at[shape] = len(self._tables)
            self._tables.append(table)
        return self._table_at[shape]


def sample(law: Law, size: int, rng: np.random.Generator) -> Array:
    """Independent durations from one law."""
    return law.mean() * Quantiles([law]).units(rng.integers(2**32, size=(1, size), dtype=np.uint32))[0]


@kernel
def _draw(recipes: Array, cubics: Array, outcomes: Array, bits: Array, units: Array) -> None:
    for row in range(len(recipes)):
        recipe = recipes[row]
        low = recipe["low"]
        high = recipe["high"]
        shape = recipe["shape"]
        if recipe["method"] == _TRIANGULAR:
            for run in range(bits.shape[1]):
                units[row, run] = low + (high - low) * _triangular(_chance(bits[row, run]), shape)
        elif recipe["method"] == _TABLE:
            tables.look_up(cubics[recipe["first"]], bits[row], units[row])
            for run in range(bits.shape[1]):
                units[row, run] = min(later(1 + shape * units[row, run], low), high)
        elif recipe["method"] == _DISCRETE:
            _discrete(outcomes[recipe["first"] : recipe["last"] + 1], bits[row], units[row])


@kernel
def _chance(bits: np.uint32) -> float:
    return (bits + 0.5) * 2.0**-32


@kernel
def _triangular(chance: float, peak: float) -> float:
    rising = chance < peak
    root = np.sqrt(chance * peak if rising else (1 - chance) * (1 - peak))
    return root if rising else 1 - root


@kernel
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
