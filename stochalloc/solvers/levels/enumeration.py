"""Algorithm 1 of Hashemin, Fatemi Ghomi and Modarres: work out the on-time probability of every feasible allocation."""

import math
from collections.abc import Iterator

from ...model.progress import report
from ..plan import Plan
from ..request import Request
from .conditioning import Conditioning, affordable, conditioned_ids
from .instance import Instance
from .parallel import Option, Sharing, best_found, described
from .trace import LevelsTrace

_MOST_KEPT = 5_000


def enumerate_allocations(request: Request) -> Plan:
    instance = Instance(request)
    whole, total = instance.part(instance.real), instance.budget.total
    conditioning = Conditioning(whole, instance.due)
    conditioning.check_size("enumerate", total, each_allocation=True)
    tried, finished = [], True
    for option in every_allocation(conditioning, total):
        tried.append(option)
        if request.out_of_time:
            finished = False
            break
    kept = tuple(
        (tuple(instance.budget.amounts(dict(zip(whole.activities, o.levels))).tolist()), o.chance)
        for o in tried[:_MOST_KEPT]
    )
    network = described(instance, whole, tried, conditioned=conditioned_ids(whole))
    trace = LevelsTrace((network,), (), tuple(tuple(whole.ids[a] for a in path) for path in conditioning.paths), kept)
    message = f"The best of all {len(tried):,} feasible allocations." if finished else "Stopped at the time limit."
    fields = {"converged": finished, "gap": 0.0 if finished else None, "evaluations": len(tried), "trace": trace}
    return best_found(instance, [whole], Sharing([tried], total), message, **fields)


def every_allocation(conditioning: Conditioning, total: int) -> Iterator[Option]:
    """Step 3, equation 8: average the conditional probability over the cases."""
    part, conditioned, free = conditioning.part, conditioning.conditioned, conditioning.free
    free_needs = [part.needs[a] for a in free]
    for fixed, used in affordable([part.needs[a] for a in conditioned], total - sum(n[0] for n in free_needs)):
        report("Trying every allocation")
        weights, in_time = conditioning.given(fixed)
        for levels, more in affordable(free_needs, total - used):
            chance = weights @ math.prod(chances[level] for chances, level in zip(in_time, levels))
            by_activity = dict(zip(conditioned + free, fixed + levels))
            yield Option(used + more, float(chance), tuple(by_activity[a] for a in range(len(part.needs))))
