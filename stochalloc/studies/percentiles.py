"""When each activity starts and ends, as quantiles over simulated runs."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ..model.errors import MethodError
from ..model.kinds import Model
from ..model.progress import stage
from ..model.project import Project, checked
from ..model.values import Seed
from ..timing.engines import Engine
from ..timing.levelling.policies import LevellingPolicy
from ..timing.simulation.sampler import Sampler

_PERCENTILES = (10, 50, 90)
_KEPT = 3 * 2**22  # starts and finishes that are held at once


def activity_percentiles(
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
    >>> round(float(sa.studies.activity_percentiles(sa.example("three_activities")).finish_p50["1"]), 1)
    3.5
    """
    model = checked(project).model
    if model.has_branches:
        raise MethodError("An alternative network has no single schedule; use path_analysis.")
    engine = Engine.of(samples=samples, rng=rng)
    alone = [[activity] for activity in range(len(model.ids))]
    x = model.vector(allocation)
    table = spans(model, x, alone, engine.samples or 4096, engine.seed, engine.policy(project, x))
    return table.set_axis(pd.Index(project.ids, name="activity"))


def spans(
    model: Model,
    x: np.ndarray,
    groups: Sequence[Sequence[int]],
    samples: int,
    seed: int,
    policy: LevellingPolicy | None,
) -> pd.DataFrame:
    """The same for groups of activities: a group starts with the first of them, and finishes with the last."""
    sampler = Sampler(model, model.shapes_at(x), samples, policy)
    means = model.mean_durations(x)
    table = np.empty((len(groups), 2, len(_PERCENTILES)))
    at_once = max(_KEPT // (2 * sampler.size), 1)
    for first in range(0, len(groups), at_once):
        rows = slice(first, first + at_once)
        with stage("Simulating the schedule", first / len(groups)):
            table[rows] = _percentiles(sampler, means, seed, groups[rows])
    columns = [f"{event}_p{share}" for event in ("start", "finish") for share in _PERCENTILES]
    return pd.DataFrame(table.reshape(len(groups), len(columns)), columns=columns)


def _percentiles(sampler: Sampler, means: np.ndarray, seed: int, groups: Sequence[Sequence[int]]) -> np.ndarray:
    """By group, event and percentile. The same runs are made again for each lot of groups, to save memory."""
    passes = sampler.passes(with_starts=True)
    members = np.concatenate(groups)
    firsts = np.cumsum([0, *map(len, groups[:-1])])
    started = np.array([sampler.model.activities[a].started for a in members], float)
    has_begun = ~np.isnan(started)
    times = np.empty((len(groups), 2, sampler.size))
    for index, block in enumerate(sampler.blocks(seed)):
        passes.forward(*block.strikes.durations(block.units, means))
        starts = passes.starts[members]
        starts[has_begun] = started[has_begun, None]
        finishes = passes.finishes[members]
        if len(members) > len(groups):
            starts = np.minimum.reduceat(starts, firsts)
            finishes = np.maximum.reduceat(finishes, firsts)
        runs = slice(index * sampler.width, (index + 1) * sampler.width)
        times[:, 0, runs] = starts
        times[:, 1, runs] = finishes
    times.sort()
    places = np.array(_PERCENTILES) / 100 * (sampler.size - 1)
    below = times[..., places.astype(int)]
    above = times[..., places.astype(int) + 1]
    return below + (above - below) * (places % 1)


schedule = activity_percentiles  # its name up to 0.2.0
