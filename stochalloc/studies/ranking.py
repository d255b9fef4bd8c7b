"""What each risk, and each activity's uncertainty, adds to the project: the time saved by taking it away."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from ..model import limits
from ..model.errors import MethodError, located
from ..model.kinds import Model
from ..model.progress import Progress, watching
from ..model.project import Project, checked
from ..model.values import Seed, count
from ..timing.engines import Engine
from ..timing.levelling.policies import LevellingPolicy
from ..timing.simulation import errors
from ..timing.simulation.sampler import Block, Sampler
from ..timing.simulation.strata import Weighed, weights_of
from ..timing.simulation.uniforms import REPLICATES

Array = np.ndarray

_P80 = 0.8
_COLUMNS = ["kind", "id", "name", "mean_saving", "mean_error", "p80_saving", "p80_error"]


def risk_ranking(
    project: Project,
    allocation: Mapping[str, float] | None = None,
    *,
    activities: int = 20,
    samples: int | None = None,
    rng: Seed = 0,
    progress: Progress = False,
) -> pd.DataFrame:
    """The time saved by removing each risk, and by holding each activity to its planned duration.

    Each is removed alone, and the project is simulated again on the same random numbers. The savings do not add up.

    Parameters
    ----------
    project : Project
        Any but an alternative network.
    allocation : mapping of id to float, optional
        By default, the project as entered.
    activities : int
        How many activities to list, at most. They are picked by a bound on what each could save.
    samples : int, optional
        The number of runs: from 65,536 in a small project down to 4,096 in a large one.
    rng : int, Generator or None
        Their seed.
    progress : bool or callable
        True for a bar, or a function of (task, fraction) that may raise to cancel.

    Returns
    -------
    DataFrame
        `kind` ("risk" or "activity"), `id`, `name`, and the fall in the mean and in the 80th percentile with their
        standard errors: `mean_saving`, `mean_error`, `p80_saving` and `p80_error`. The largest saving comes first.
        `attrs["not_listed"]` counts the uncertain activities that were left out.

    Examples
    --------
    >>> import stochalloc as sa
    >>> permit = sa.Risk("permit", 0.25, ["dig"], delay=8)
    >>> project = sa.Project([sa.Activity("dig", work=10)], uncertainty="none", risks=[permit])
    >>> sa.studies.risk_ranking(project)[["id", "mean_saving", "p80_saving"]]
           id  mean_saving  p80_saving
    0  permit          2.0         8.0
    """
    model = checked(project).model
    if model.has_branches:
        raise MethodError("An alternative network has no risks to rank; use path_analysis.")
    with located(place="The number of activities"):
        activities = count(activities, limits.ACTIVITIES, least=0)
    engine = Engine.of(samples=samples, rng=rng)
    x = model.vector(allocation)
    with watching(progress):
        runs = engine.samples or int(np.clip(2**23 // len(x), 2**12, 2**16))
        study = _Study(model, x, runs, engine.seed, engine.policy(project, x))
        listed = study.screened(activities)
        rows = study.rows(listed)
    rows += [("risk", risk.id, risk.name, 0.0, 0.0, 0.0, 0.0) for risk in model.risks if not risk.probability]
    table = pd.DataFrame(rows, columns=_COLUMNS).astype(dict.fromkeys(_COLUMNS[3:], float))
    largest = np.maximum(table.mean_saving, table.p80_saving)
    table = table.iloc[np.argsort(-largest, kind="stable")].reset_index(drop=True)
    table.attrs["not_listed"] = len(study.uncertain) - len(listed)
    table.attrs["ids"] = model.ids
    return table


class _Study:
    def __init__(self, model: Model, x: Array, samples: int, seed: int, policy: LevellingPolicy | None) -> None:
        self._model = model
        self._seed = seed
        self._sampler = Sampler(model, model.shapes_at(x), samples, policy)
        self._paths = self._sampler.paths()
        self._means = model.mean_durations(x)
        self._planned = model.planned_durations(x) / np.where(self._means > 0, self._means, 1)  # in units of the mean
        self.uncertain = np.flatnonzero((self._sampler.quantiles.deviations > 0) & (self._means > 0))

    def screened(self, most: int) -> Array:
        """T is convex in the durations, so its slope times an overrun bounds what removing that overrun saves.

        The bound is averaged over all runs, for the mean, and over the longest fifth, for the percentile.
        """
        if most == 0 or most >= len(self.uncertain):
            return self.uncertain[:most]
        bounds = np.zeros(len(self._means))
        for block in self._sampler.blocks(self._seed):
            times = self._forward(block)
            weights = 1 + (times >= np.quantile(times, _P80)) / (1 - _P80)
            overruns = block.strikes.stretched(block.units - self._planned[:, None])
            bounds += self._paths.gradient(weights, overruns) * self._means
        return self.uncertain[np.argsort(-bounds[self.uncertain], kind="stable")[:most]]

    def rows(self, listed: Array) -> list[tuple]:
        by_block = [list(self._variants(block, listed)) for block in self._sampler.blocks(self._seed)]
        times, *variants = np.stack(by_block, axis=1).reshape(-1, REPLICATES, self._sampler.runs)
        labels = [("risk", risk.id, risk.name) for risk in self._sampler.register.risks]
        labels += [("activity", self._model.ids[a], self._model.activities[a].name) for a in listed]
        by_activity, by_risk = errors.tails(self._sampler, self._means, times.mean())
        unseen = [*by_risk, *by_activity[listed]]
        weights = weights_of(self._sampler, self._seed)
        savings = [_savings(times, without, weights, rare) for without, rare in zip(variants, unseen)]
        return [(*label, *saving) for label, saving in zip(labels, savings)]

    def _variants(self, block: Block, listed: Array) -> Iterator[Array]:
        """The completion times as they are, then without each risk, and then with each activity as planned."""
        yield self._forward(block)
        for risk in range(len(self._sampler.register.risks)):
            yield self._forward(block._replace(strikes=block.strikes.without(risk)))
        for activity in listed:
            drawn = block.units[activity].copy()
            block.units[activity] = self._planned[activity]
            yield self._forward(block)
            block.units[activity] = drawn

    def _forward(self, block: Block) -> Array:
        return self._paths.forward(*block.strikes.durations(block.units, self._means))


def _savings(times: Array, without: Array, weights: Array, unseen: float) -> Sequence[float]:
    """The fall in the mean and its error, and the same for the percentile."""
    in_mean = (times - without).mean(axis=1)
    in_p80 = np.array([_p80(own, row) - _p80(other, row) for own, other, row in zip(times, without, weights)])
    p80_saving = _p80(times, weights) - _p80(without, weights)
    return in_mean.mean(), np.hypot(errors.spread(in_mean), unseen), float(p80_saving), float(errors.spread(in_p80))


def _p80(times: Array, weights: Array) -> float:
    return float(Weighed(times, weights).ppf(_P80))
