"""The Fibonacci paper's experiment on random networks, and the tests that compare its methods."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..model.errors import MethodError
from ..model.progress import Progress
from ..model.values import Seed
from ..timing.engines import completion_time
from .batches import run_batches, shared_seed
from .comparison import FIXED_SEARCHES, compare_methods
from .random_networks import random_project
from .topology import indicators

# fmt: off
_SHAPES = (  # I1 to I5 of the 30 networks in the paper's Table 4
    (8, .25, 0, .16, 1), (8, .25, 0, .83, 1), (8, .25, 1, .16, 1), (8, .25, 1, .83, 1), (8, .25, .33, 1, 1),
    (8, .75, .8, 1, 1), (8, .75, .8, .5, 1), (8, .75, .8, .5, .5), (8, .75, .99, 0, 1), (8, .75, .99, 0, .25),
    (12, .25, 0, .5, .8), (12, .25, 0, .16, 1), (12, .25, .33, .21, .66), (12, .75, .75, 1, 1), (12, .75, .75, .5, 1),
    (12, .75, .75, .5, .61), (12, .75, .99, 0, 1), (12, .75, .99, 0, .28), (16, .25, .22, 1, 1), (16, .75, .9, 0, 1),
    (16, .75, .72, 0, 0), (16, .75, .72, 0, 1), (16, .75, .72, 0, .5), (16, .75, .81, .5, .92), (20, .25, .08, .82, 1),
    (20, .75, .71, 0, 1), (20, .75, .71, 0, .71), (20, .75, .71, .42, .9), (20, .75, .78, 1, 1), (20, .75, .78, .62, 1),
)
# fmt: on
_RATES = ((0.1, 2.0), (2.0, 4.0), (4.0, 6.0))


class _Case(NamedTuple):
    """One network with one range of rates. Both are numbered from 1."""

    network: int
    range_number: int
    rates: tuple[float, float]


def fibonacci_experiment(
    networks: Iterable[int] = range(1, 31),
    rates: Sequence[tuple[float, float]] = _RATES,
    starts: int = 5,
    *,
    tightness: float = 0.5,
    rng: Seed = 0,
    executor: Executor | None = None,
    progress: Progress = True,
) -> pd.DataFrame:
    """The Fibonacci paper's experiment, on fresh random networks.

    As there, bounds are 1 to 3 and the lateness of the mean costs 3.

    Parameters
    ----------
    networks : iterable of int
        Which of the paper's 30 shapes to use.
    rates : sequence of (float, float)
        The ranges from which the rates of work are drawn.
    starts : int
        How many starting points each search gets. The first is x = 1.
    tightness : float
        The paper gives no due dates; here each is this times the mean at x = 1.
    rng, executor, progress
        As for `sweep`.

    Returns
    -------
    DataFrame
        A row for each `network`, `rates`, `start` and `method`, with its `cost`, `seconds` and `evaluations`.

    References
    ----------
    Afshar Nadjafi and Kolyaei, "A Multi Objective Fibonacci Search Based Algorithm for Resource Allocation in PERT
    Networks", section 6.

    Examples
    --------
    >>> import stochalloc as sa
    >>> len(sa.studies.fibonacci_experiment([6], starts=2))
    18
    """
    networks = list(networks)
    if not set(networks) <= set(range(1, len(_SHAPES) + 1)):
        raise MethodError(f"The paper's networks are numbered from 1 to {len(_SHAPES)}.")
    cases = [_Case(network, number, ends) for network in networks for number, ends in enumerate(rates, 1)]
    work = partial(_one_network, starts, tightness, shared_seed(rng))
    return pd.DataFrame(run_batches("Running the experiment", work, cases, executor, progress))


def paired_tests(results: pd.DataFrame) -> pd.DataFrame:
    """Paired t tests between the methods of an experiment, on each network's least cost and its mean time.

    Parameters
    ----------
    results : DataFrame
        From `fibonacci_experiment`.

    Returns
    -------
    DataFrame
        A negative `mean_difference` favours the `first` method over the `second`. `p_value` is two-sided.

    References
    ----------
    Afshar Nadjafi and Kolyaei, "A Multi Objective Fibonacci Search Based Algorithm for Resource Allocation in PERT
    Networks", section 6.

    Examples
    --------
    >>> import stochalloc as sa
    >>> results = sa.studies.fibonacci_experiment([6, 7], starts=1)
    >>> sa.studies.paired_tests(results).pairs.tolist()
    [6, 6, 6, 6, 6, 6]
    """
    from scipy.stats import ttest_rel  # slow to import

    if not {"network", "rates", "method", "cost", "seconds"} <= set(getattr(results, "columns", ())):
        raise MethodError("paired_tests needs the table from fibonacci_experiment.")
    by_case = results.groupby(["network", "rates", "method"]).agg(cost=("cost", "min"), seconds=("seconds", "mean"))
    rows = []
    for measure, (first, second) in product(("cost", "seconds"), combinations(results.method.unique(), 2)):
        table = by_case[measure].unstack()
        test = ttest_rel(table[first], table[second])
        difference = (table[first] - table[second]).mean()
        rows.append((measure, first, second, len(table), difference, test.statistic, test.pvalue))
    return pd.DataFrame(rows, columns=["measure", "first", "second", "pairs", "mean_difference", "t", "p_value"])


def _one_network(starts: int, tightness: float, seed: int, case: _Case) -> list[dict]:
    network, range_number, rates = case
    size, i2, i3, i4, i5 = _SHAPES[network - 1]
    project = random_project(size, i2=i2, i3=i3, i4=i4, i5=i5, rates=rates, rng=np.random.default_rng([seed, network]))
    ending = completion_time(project)
    project = project.replace(due_date=tightness * ending.mean(), lateness_cost=3, lateness="of-mean")
    facts = {
        "network": network,
        "rates": f"{rates[0]:g} to {rates[1]:g}",
        **indicators(project),
        "states": ending.states,
    }
    rng = np.random.default_rng([seed, network, range_number])
    rows = []
    for start in range(starts):
        given = dict(zip(project.ids, rng.uniform(1, 3, size))) if start else None
        for row in compare_methods(project, FIXED_SEARCHES, start=given).itertuples():
            figures = {"cost": row.objective, "seconds": row.seconds, "evaluations": row.evaluations}
            rows.append(facts | {"start": start, "method": row.method} | figures)
    return rows
