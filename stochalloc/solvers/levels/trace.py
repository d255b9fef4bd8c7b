"""The steps of the methods for resource levels, kept as data."""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True, eq=False)
class Table:
    """One stage of a recursion.

    Attributes
    ----------
    title, row_name, column_name : str
        What the table and its axes stand for.
    rows, columns : tuple of float
        The times or amounts along the axes.
    values : numpy.ndarray
        On-time probabilities; NaN where a cell is not feasible.
    winners : tuple of int
        For each row, the first column that reaches the row's best.

    Examples
    --------
    >>> import stochalloc as sa
    >>> table = sa.solve(sa.example("levels_series"), "adaptive").trace.subnetworks[0].series[1]
    >>> table.title, table.rows, table.winners
    ('Activity 2', (1.0, 2.0, 3.0), (0, 0, 2))
    """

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
        """For the methods' own use: the table of these values, with its winners worked out."""
        known = np.nan_to_num(values, nan=-1)
        best = known.max(axis=1, keepdims=True)
        winners = (known >= best * (1 - 1e-12)).argmax(axis=1)
        values.flags.writeable = False
        return cls(title, *names, tuple(rows.tolist()), tuple(columns.tolist()), values, tuple(winners.tolist()))

    def to_frame(self) -> pd.DataFrame:
        """The values, with their axes.

        Examples
        --------
        >>> import stochalloc as sa
        >>> table = sa.solve(sa.example("levels_series"), "adaptive").trace.subnetworks[0].series[1]
        >>> table.to_frame().loc[3].round(3).tolist()
        [0.667, 0.875, 0.9]
        """
        index = pd.Index(self.rows, name=self.row_name)
        columns = pd.Index(self.columns, name=self.column_name)
        return pd.DataFrame(self.values, index, columns)


@dataclass(frozen=True)
class Subnetwork:
    """Activities that share no path with the rest, and what a method found out about them.

    Attributes
    ----------
    activities : tuple of str
        Their ids.
    conditioned : tuple of str
        Fixing the durations of these leaves the others independent.
    best : tuple
        (resource, probability, levels) for each amount of resource that gains something.
    series : tuple of Table
        The stages of the series recursion, from the "adaptive" method.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.solve(sa.example("levels_bridge"), "decompose").trace.subnetworks[0].conditioned
    ('1', '5')
    """

    activities: tuple[str, ...]
    conditioned: tuple[str, ...] = ()
    best: tuple[tuple[float, float, tuple[float, ...]], ...] = ()
    series: tuple[Table, ...] = ()

    def best_table(self) -> pd.DataFrame:
        """The best levels for each amount of resource, as in the paper's Table 5.

        Returns
        -------
        pandas.DataFrame
            The levels are NaN for a policy, which fixes none.

        Examples
        --------
        >>> import stochalloc as sa
        >>> chain = sa.solve(sa.example("levels_series"), "decompose").trace.subnetworks[0]
        >>> chain.best_table().resource.tolist()
        [5.0, 6.0, 7.0]
        """
        columns = ["resource", *(f"x[{name}]" for name in self.activities), "on_time_probability"]
        unknown = [np.nan] * len(self.activities)
        rows = [(used, *(levels or unknown), chance) for used, chance, levels in self.best]
        return pd.DataFrame(rows, columns=columns)


@dataclass(frozen=True)
class LevelsTrace:
    """The `trace` of a plan from an exact method for resource levels.

    Attributes
    ----------
    subnetworks : tuple of Subnetwork
        The independent parts of the project.
    parallel : tuple of Table
        The stages of the recursion that shares resource between them.
    paths : tuple
        The ids along each path. Only the paper's methods list them.
    tried : tuple
        (levels, probability) for the first 5,000 allocations, from "enumerate".

    References
    ----------
    Hashemin, Fatemi Ghomi and Modarres, "Optimal constrained non-renewable resource allocation in PERT networks with
    discrete activity times".

    Examples
    --------
    >>> import stochalloc as sa
    >>> trace = sa.solve(sa.example("levels_reducible"), "decompose").trace
    >>> [part.activities for part in trace.subnetworks]
    [('1', '2'), ('3', '4', '5', '6')]
    """

    subnetworks: tuple[Subnetwork, ...]
    parallel: tuple[Table, ...] = ()
    paths: tuple[tuple[str, ...], ...] = ()
    tried: tuple[tuple[tuple[float, ...], float], ...] = ()

    def path_matrix(self) -> pd.DataFrame:
        """The paper's path-activity matrix.

        Returns
        -------
        pandas.DataFrame
            One row for each path, with a 1 under each activity on it.

        Examples
        --------
        >>> import stochalloc as sa
        >>> sa.solve(sa.example("levels_bridge"), "decompose").trace.path_matrix().values.tolist()
        [[1, 1, 0, 0, 0], [1, 0, 1, 0, 1], [0, 0, 0, 1, 1]]
        """
        names = [name for subnetwork in self.subnetworks for name in subnetwork.activities]
        rows = [[int(name in path) for name in names] for path in self.paths]
        return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1, name="path"), names)
