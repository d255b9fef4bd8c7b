"""The steps of the methods for resource levels, kept as data."""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True, eq=False)
class Table:
    """One stage of a recursion. `winners` gives the best column of each row; a cell that is not feasible is NaN."""

    title: str
    row_name: str
    column_name: str
    rows: tuple[float, ...]
    columns: tuple[float, ...]
    values: np.ndarray
    winners: tuple[int, ...]

    @classmethod
    def of(
        cls, title: str, names: tuple[str, str], rows: np.ndarray, columns: np.ndarray, values: np.ndarray
    ) -> "Table":
        """The winner of a row is its first cell that reaches the row's best."""
        known = np.nan_to_num(values, nan=-1)
        winners = (known >= known.max(axis=1, keepdims=True) * (1 - 1e-12)).argmax(axis=1)
        values.flags.writeable = False
        return cls(title, *names, tuple(rows.tolist()), tuple(columns.tolist()), values, tuple(winners.tolist()))

    def to_frame(self) -> pd.DataFrame:
        index, columns = pd.Index(self.rows, name=self.row_name), pd.Index(self.columns, name=self.column_name)
        return pd.DataFrame(self.values, index, columns)


@dataclass(frozen=True)
class Subnetwork:
    """Activities that share no path with the rest, and what a method found out about them.

    Fixing the durations of the `conditioned` activities leaves the others independent. `best` holds, for each amount
    of resource that gains something, (resource, probability, levels).
    """

    activities: tuple[str, ...]
    conditioned: tuple[str, ...] = ()
    best: tuple[tuple[float, float, tuple[float, ...]], ...] = ()
    series: tuple[Table, ...] = ()

    def best_table(self) -> pd.DataFrame:
        """As the paper's Table 5."""
        columns = ["resource", *(f"x[{name}]" for name in self.activities), "on_time_probability"]
        rows = [(used, *(levels or [np.nan] * len(self.activities)), chance) for used, chance, levels in self.best]
        return pd.DataFrame(rows, columns=columns)


@dataclass(frozen=True)
class LevelsTrace:
    """`parallel` has the stages of the recursion that shares resource between the subnetworks.

    Only the paper's methods list `paths`, and only `enumerate` keeps what it `tried`: (levels, probability).
    """

    subnetworks: tuple[Subnetwork, ...]
    parallel: tuple[Table, ...] = ()
    paths: tuple[tuple[str, ...], ...] = ()
    tried: tuple[tuple[tuple[float, ...], float], ...] = ()

    def path_matrix(self) -> pd.DataFrame:
        """One row for each path, with a 1 under each activity on it."""
        names = [name for subnetwork in self.subnetworks for name in subnetwork.activities]
        rows = [[int(name in path) for name in names] for path in self.paths]
        return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="path"), names)
