"""When each activity starts and ends, as quantiles over simulated runs."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..model.errors import MethodError
from ..model.project import Project
from ..timing.completion import Seed
from ..timing.engines import Engine, checked
from ..timing.simulation import sampling


def schedule(
    project: Project, allocation: Mapping[str, float] | None = None, *, samples: int = 4096, rng: Seed = 0
) -> pd.DataFrame:
    """The 10th, 50th and 90th percentiles of each activity's start and finish, if each starts as soon as it can.

    >>> import stochalloc as sa
    >>> round(float(sa.studies.schedule(sa.example("three_activities")).finish_p50["1"]), 1)
    3.5
    """
    if checked(project).kind == "alternative":
        raise MethodError("An alternative network has no single schedule; use path_analysis.")
    engine, (laws, factors) = Engine.of(samples=samples, rng=rng), project.model.forms(project.model.vector(allocation))
    uniforms = np.hstack(list(sampling.replicates(project, engine.tuning_samples(project) * 8, [engine.seed, 0])))
    finish = sampling.draw(laws, uniforms) * factors[:, None]
    start = np.zeros(finish.shape)
    for activity in project.model.network.order:
        start[activity] = finish[list(project.model.network.predecessors[activity])].max(axis=0, initial=0)
        finish[activity] += start[activity]
    columns = {
        f"{name}_p{share}": np.percentile(times, share, axis=1)
        for name, times in (("start", start), ("finish", finish))
        for share in (10, 50, 90)
    }
    return pd.DataFrame(columns, pd.Index(project.ids, name="activity"))
