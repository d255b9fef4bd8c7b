"""Six indices of how much each activity's duration D matters to the completion time T."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...model.errors import MethodError
from ...model.kinds import Model
from ...model.progress import Progress, watching
from ...model.project import Project, checked
from ...model.values import Seed
from ...timing.engines import Engine
from ...timing.simulation import errors
from ...timing.simulation.passes import TIE
from ...timing.simulation.sampler import Sampler
from ...timing.simulation.uniforms import REPLICATES
from ...timing.stand_ins import on_one_calendar
from .swapping import Swapper

Array = np.ndarray

INDICES = ("criticality", "significance", "cruciality", "schedule_sensitivity", "first_order", "total_effect")


def importance(
    project: Project,
    allocation: Mapping[str, float] | None = None,
    *,
    samples: int | None = None,
    rng: Seed = 0,
    progress: Progress = False,
) -> pd.DataFrame:
    """How much each activity's duration D matters to the completion time T, by six indices.

    Parameters
    ----------
    project : Project
        Any but an alternative network. A risk that strikes only one activity counts as a part of its duration. One that
        strikes several is left out of the last two indices, which are of an activity's own luck.
    allocation : mapping of id to float, optional
        By default, the project as entered.
    samples : int, optional
        The number of runs: from 65,536 in a small project down to 512 in a very large one.
    rng, progress
        As for `completion_time`.

    Returns
    -------
    DataFrame
        A row for each activity, with its `name` and these. Each has a standard error, as in `cruciality_error`.
        `criticality`: the chance of lying on a longest path. `significance`: E[D / (D + slack) T] / E[T].
        `cruciality`: the correlation of D with T. `schedule_sensitivity`: criticality times sd(D) / sd(T).
        `first_order`: the share of Var(T) that knowing D would remove. `total_effect`: the share that would be left
        if all else were known. Where nothing varies, the last four are zero.

    References
    ----------
    Williams, "Criticality in Stochastic Networks". Vanhoucke, "Using activity sensitivity and network topology
    information to monitor project time performance". Saltelli and others, "Variance based sensitivity analysis of model
    output".

    Examples
    --------
    >>> import stochalloc as sa
    >>> project = sa.Project([sa.Activity("dig", work=3), sa.Activity("pour", ["dig"], work=4)])
    >>> sa.studies.importance(project).first_order.round(2).to_dict()
    {'dig': 0.36, 'pour': 0.64}
    """
    model = checked(project).model
    if model.has_branches:
        raise MethodError("An alternative network runs only one of its paths; use path_analysis.")
    engine = Engine.of(samples=samples, rng=rng)
    x = model.vector(allocation)
    runs = engine.samples or 2 ** int(np.clip(np.log2(2**20 * 1.25 / len(x)), 9, 16))
    with watching(progress):
        sampler = Sampler(model, model.shapes_at(x), runs, engine.policy(project, x))
        means = _means_by_replicate(sampler, on_one_calendar(project).model, model.mean_durations(x), engine.seed)
    values = _indices({name: own.mean(axis=0) for name, own in means.items()})
    without_each = _indices({name: (own.sum(axis=0) - own) / (REPLICATES - 1) for name, own in means.items()})
    unseen = _unseen(means, sampler.size)
    table = pd.DataFrame({"name": [activity.name for activity in model.activities]} | values)
    for name in INDICES:
        table[f"{name}_error"] = np.hypot(errors.spread((REPLICATES - 1) * without_each[name]), unseen[name])
    table.attrs["milestones"] = [activity.id for activity in model.activities if activity.is_milestone]
    return table.set_axis(pd.Index(model.ids, name="activity"))


def _means_by_replicate(sampler: Sampler, linked: Model, means: Array, seed: int) -> dict[str, Array]:
    """The averages that the indices are made of. Times are taken from a typical value, so that no digits are lost."""
    model = sampler.model
    swapper = Swapper(sampler, means)
    passes = sampler.passes(with_starts=True)
    sums: dict[str, Array] = defaultdict(lambda: np.zeros((REPLICATES, len(means))))
    centres = None
    for replicate, bits, twin in sampler.twin_bits(seed):
        durations = swapper.durations(bits)
        times = passes.forward(durations, np.ones(len(means))).copy()
        centres = centres or (np.median(durations, axis=1)[:, None], np.median(times))
        d, t = durations - centres[0], times - centres[1]
        slack = _slack(linked, passes.starts, passes.finishes, times)
        shares = np.divide(durations, durations + slack, out=(slack == 0) * 1.0, where=slack > 0)
        terms = {"d": d.sum(axis=1), "dd": (d * d).sum(axis=1), "dt": d @ t, "t": t.sum(), "tt": t @ t}
        terms |= {"time": times.sum(), "significant": shares @ times, "critical": passes.critical_counts(TIE)}
        for name, term in terms.items():
            sums[name][replicate] += term
        twin_t = swapper.times(swapper.durations(twin)) - centres[1]
        is_plain = model.precedence.is_plain and not model.is_levelled
        first, total = sums["first"][replicate], sums["total"][replicate]
        for activity, for_first, for_total in swapper.swapped(bits, twin, slack if is_plain else None):
            first[activity] += twin_t @ (for_first - times)
            total[activity] += (for_total - times) @ (for_total - times) / 2
    return {name: own / sampler.runs for name, own in sums.items()}


def _slack(linked: Model, starts: Array, finishes: Array, times: Array) -> Array:
    """In each run, through the links alone. A wait for a resource or for a working day counts as room."""
    spans = finishes - starts
    slack = times - finishes
    for link in reversed(linked.precedence.records):
        room = np.maximum(starts[link.target] - starts[link.source] - link.distance(spans), 0)  # type: ignore[arg-type]
        np.minimum(slack[link.source], slack[link.target] + room, out=slack[link.source])
    return np.where(slack > TIE * times, slack, 0.0)


def _indices(means: Mapping[str, Array]) -> dict[str, Array]:
    of_d, of_t = _variances(means)
    return {
        "criticality": means["critical"],
        "significance": _over(means["significant"], means["time"]),
        "cruciality": _over(means["dt"] - means["d"] * means["t"], np.sqrt(of_d * of_t)),
        "schedule_sensitivity": means["critical"] * np.sqrt(_over(of_d, of_t)),
        "first_order": _over(means["first"], of_t),
        "total_effect": _over(means["total"], of_t),
    }


def _unseen(means: Mapping[str, Array], runs: int) -> dict[str, Array]:
    """What each index may owe to runs so rare that none was drawn."""
    of_d, of_t = _variances({name: own.mean(axis=0) for name, own in means.items()})
    rare = errors.of_chance(np.zeros((REPLICATES, 1)), runs) * (of_t > 0)
    ratio = _over(of_d, of_t)
    sizes = 1, 1, of_d > 0, np.sqrt(ratio), ratio, ratio
    return {name: rare * size for name, size in zip(INDICES, sizes)}


def _variances(means: Mapping[str, Array]) -> tuple[Array, Array]:
    return np.maximum(means["dd"] - means["d"] ** 2, 0), np.maximum(means["tt"] - means["t"] ** 2, 0)


def _over(above: Array, below: Array) -> Array:
    return np.divide(above, below, out=np.zeros(above.shape), where=below > 0)
