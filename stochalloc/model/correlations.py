"""Rank correlation between durations, through a Gaussian copula.

Each activity's duration is a quantile of a standard normal score, and a rank correlation rho between two durations is
the correlation r = 2 sin(pi rho / 6) between their scores. Activities that belong to just the same groups are
interchangeable, and form a *cohort*. From independent normals e, the score of activity i in cohort c is

    z[i] = m[c] + sqrt(1 - r[c]) (e[i] - mean of e over c)

where the cohort means m are mixed from the means of e. So a group of thousands needs no large matrix.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .errors import ProjectError, TooLargeError, located
from .risks import check_known
from .values import ids, number

_MOST_COHORTS = 1_000  # tied together by overlapping groups


@dataclass(frozen=True, init=False)
class Correlation:
    """A group of activities that tend to run long or short together.

    Parameters
    ----------
    activities : iterable of str
        Two or more ids.
    rank : float
        The Spearman correlation of each pair of their durations, from -1 to 1.

    Examples
    --------
    >>> import stochalloc as sa
    >>> activities = [sa.Activity("dig", work=2), sa.Activity("pour", ["dig"], work=2)]
    >>> project = sa.Project(activities, correlations=[sa.Correlation(["dig", "pour"], rank=1)])
    >>> round(sa.completion_time(project).std())
    4
    """

    activities: tuple[str, ...]
    rank: float

    def __init__(self, activities: Iterable[str | int], rank: float) -> None:
        with located(field="activities", place="A correlation's activities"):
            object.__setattr__(self, "activities", ids(activities))
            if len(self.activities) < 2:
                raise ProjectError("at least two are needed.")
        with located(field="rank", place=f"The rank correlation of {_named(self)}"):
            object.__setattr__(self, "rank", number(rank, signed=True))
            if abs(self.rank) > 1:
                raise ProjectError(f"must lie between -1 and 1, not {self.rank:g}.")


class Block(NamedTuple):
    """Cohorts that are tied together. Their means are `mixing` times (sqrt(size) times the mean of e) of each."""

    cohorts: tuple[tuple[int, ...], ...]
    within: np.ndarray  # r inside each cohort
    mixing: np.ndarray


def copula(groups: Sequence[Correlation], position: Mapping[str, int]) -> tuple[Block, ...]:
    """The independent blocks of the copula. Refuses correlations that no durations could have."""
    if not groups:
        return ()
    import networkx as nx

    memberships = defaultdict(list)
    for index, group in enumerate(groups):
        with located(field="correlations", place=f"The correlation of {_named(group)}"):
            check_known(group.activities, position)
        for name in group.activities:
            memberships[position[name]].append(index)
    cohorts = defaultdict(list)
    overlaps = nx.Graph()
    for activity, own in memberships.items():
        cohorts[tuple(own)].append(activity)
        nx.add_path(overlaps, own)
    blocks = []
    for tied in nx.connected_components(overlaps):
        blocks.append(_block(groups, {own: members for own, members in cohorts.items() if own[0] in tied}))
    return tuple(blocks)


def _block(groups: Sequence[Correlation], cohorts: Mapping[tuple[int, ...], list[int]]) -> Block:
    if len(cohorts) > _MOST_COHORTS:
        raise TooLargeError(f"The correlated groups overlap in over {_MOST_COHORTS:,} ways. Use fewer, larger groups.")
    memberships = [set(own) for own in cohorts]
    within = np.zeros(len(cohorts))
    covariance = np.eye(len(cohorts))  # of the cohort means
    for c, members in enumerate(cohorts.values()):
        if len(members) > 1:
            within[c] = _between(groups, memberships[c])
        covariance[c, c] = (1 + (len(members) - 1) * within[c]) / len(members)
    for c, d in combinations(range(len(cohorts)), 2):
        covariance[c, d] = covariance[d, c] = _between(groups, memberships[c] & memberships[d])
    variances, directions = np.linalg.eigh(covariance)
    if variances.min() < -1e-10:
        advice = "Weaken them, or give a rank to each pair: pairs that share no group count as uncorrelated."
        raise _impossible(groups, set().union(*memberships), f"no durations can have all of these. {advice}")
    mixing = directions * np.sqrt(np.maximum(variances, 0)) @ directions.T
    return Block(tuple(map(tuple, cohorts.values())), within, mixing)


def _between(groups: Sequence[Correlation], shared: set[int]) -> float:
    """The correlation of the scores of two activities that share these groups."""
    ranks = {groups[index].rank for index in shared}
    if len(ranks) > 1:
        raise _impossible(groups, shared, "they give one pair of activities different ranks.")
    return 2 * math.sin(math.pi * ranks.pop() / 6) if ranks else 0.0


def _impossible(groups: Sequence[Correlation], which: set[int], reason: str) -> ProjectError:
    names = [f"{_named(groups[index])} at {groups[index].rank:g}" for index in sorted(which)]
    if len(names) > 10:
        names[10:] = [f"and {len(names) - 10} more groups"]
    error = ProjectError(f"The correlations {'; '.join(names)} are impossible: {reason}")
    error.field = "correlations"
    return error


def _named(group: Correlation) -> str:
    more = f" and {len(group.activities) - 6} more" if len(group.activities) > 6 else ""
    return f"({', '.join(group.activities[:6])}{more})"
