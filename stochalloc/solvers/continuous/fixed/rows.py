"""The rows of a programme that tie its measures of time to the activities' durations."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ....model.kinds import ContinuousModel

Array = np.ndarray


class Rows(NamedTuple):
    """`below @ variables <= limits`, with times as shares of `clock_of(model)`.

    The variables are the durations; then the mean, the tardiness and the score; and then the rows' own.
    """

    below: sparse.csr_array
    limits: Array
    own_bounds: Array
    own_whole: Array
    score_unit: float


def clock_of(model: ContinuousModel) -> float:
    """The unit of time in a programme."""
    return max(model.path_range) or 1.0


def network_rows(model: ContinuousModel, due_date: float) -> Rows:
    """For fixed durations. The own variables are the starts.

    start[b] >= start[a] + of_source D[a] - of_target D[b] + lag     for each link from a to b
    T >= start[a] + D[a],   L >= T - d
    """
    size = len(model.ids)
    clock = clock_of(model)
    end, late, start = size, size + 1, size + 3
    terms: list[dict[int, float]] = [{end: 1, late: -1}]
    limits = [due_date / clock]
    is_followed = np.zeros(size, bool)
    for link in model.precedence.records:
        durations = {link.source: link.of_source, link.target: -link.of_target}
        terms.append({start + link.source: 1, start + link.target: -1} | durations)
        limits.append(-link.lag / clock)
        is_followed[link.source] |= link.of_source >= 1 and link.lag >= 0
    for last in np.flatnonzero(~is_followed).tolist():
        terms.append({start + last: 1, last: 1, end: -1})
        limits.append(0.0)
    bounds = np.column_stack([model.precedence.earliest / clock, np.full(size, np.inf)])
    return Rows(matrix(terms, start + size), np.array(limits), bounds, np.zeros(size, bool), clock)


def matrix(terms: list[dict[int, float]], width: int) -> sparse.csr_array:
    starts = np.cumsum([0, *map(len, terms)])
    columns = np.array([column for row in terms for column in row], int)
    values = np.array([value for row in terms for value in row.values()], float)
    return sparse.csr_array((values, columns, starts), shape=(len(terms), width))


def widened(rows: sparse.csr_array, width: int) -> sparse.csr_array:
    return sparse.csr_array((rows.data, rows.indices, rows.indptr), shape=(rows.shape[0], width))
