"""When each activity starts and ends, as quantiles over simulated runs."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..model.errors import MethodError
from ..model.kinds import AlternativeModel
from ..model.progress import stage
from ..model.project import Project
from ..timing.completion import Seed
from ..timing.engines import Engine, checked
from ..timing.simulation.passes import Passes
from ..timing.simulation.sampler import Sampler

_PERCENTILES = (10, 50, 90)
_KEPT = 3 * 2**22  # starts and finishes that are held at once


def schedule(
    project: Project, allocation: Mapping[str, float] | None = None, *, samples: int = 4096, rng: Seed = 0
) -> pd.DataFrame:
    """The 10th, 50th and 90th percentiles of each activity's start and finish, if each starts as soon as it can.

    Parameters
    ----------
    project : Project
        Any but an alternative network. Links, earliest starts, risks and correlations all count.
    allocation : mapping of id to float, optional
        By default, the project as entered.
    samples : int
        The number of simulated runs.
    rng : int, Generator or None
        Their seed.

    Returns
    -------
    DataFrame
        A row for each activity, with `start_p10` to `finish_p90`. One that has begun shows its actual start.

    Examples
    --------
    >>> import stochalloc as sa
    >>> round(float(sa.studies.schedule(sa.example("three_activities")).finish_p50["1"]), 1)
    3.5
    """
    model = checked(project).model
    if isinstance(model, AlternativeModel):
        raise MethodError("An alternative network has no single schedule; use path_analysis.")
    engine = Engine.of(samples=samples, rng=rng)
    x = model.vector(allocation)
    means = model.mean_durations(x)
    sampler = Sampler(model, model.forms(x)[0], engine.samples or 4096)

    table = np.empty((len(x), 2, len(_PERCENTILES)))
    group = max(_KEPT // (2 * sampler.size), 1)
    for first in range(0, len(x), group):
        rows = slice(first, first + group)
        with stage("Simulating the schedule", first / len(x)):
            table[rows] = _percentiles(sampler, means, engine.seed, rows)
    for row, activity in enumerate(model.activities):
        if activity.started is not None:
            table[row, 0] = activity.started

    columns = [f"{event}_p{share}" for event in ("start", "finish") for share in _PERCENTILES]
    return pd.DataFrame(table.reshape(len(x), -1), pd.Index(project.ids, name="activity"), columns)


def _percentiles(sampler: Sampler, means: np.ndarray, seed: int, rows: slice) -> np.ndarray:
    """By activity, event and percentile. The same runs are made again for each group of rows, to save memory."""
    passes = Passes(sampler.model.precedence, sampler.width, with_starts=True)
    times = np.empty((len(means[rows]), 2, sampler.size))
    for index, block in enumerate(sampler.blocks(seed)):
        passes.forward(*block.strikes.durations(block.units, means))
        runs = slice(index * sampler.width, (index + 1) * sampler.width)
        times[:, 0, runs] = passes.starts[rows]
        times[:, 1, runs] = passes.finishes[rows]
    times.sort()
    places = np.array(_PERCENTILES) / 100 * (sampler.size - 1)
    below = times[..., places.astype(int)]
    above = times[..., places.astype(int) + 1]
    return below + (above - below) * (places % 1)
