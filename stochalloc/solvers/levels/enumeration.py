"""Algorithm 1 of Hashemin, Fatemi Ghomi and Modarres: work out the on-time probability of every feasible allocation."""

import math
from collections.abc import Iterator

from ...model.progress import report
from ..budget import beyond_the_papers
from ..plan import Plan
from ..request import Request
from ..time_limit import collected, on_time
from .conditioning import Conditioning, affordable, conditioned_ids
from .instance import Instance
from .parallel import Option, Sharing, best_found, described
from .priced.methods import every_priced
from .trace import LevelsTrace

_MOST_KEPT = 5_000  # allocations in the trace
_SEARCH_SHARE = 0.8  # of the time; the rest is for ranking what was tried


def enumerate_allocations(request: Request) -> Plan:
    if beyond_the_papers(request.project):
        return every_priced(request)
    instance = Instance(request)
    whole = instance.part(instance.real)
    total = instance.budget.total
    with on_time(request):
        conditioning = Conditioning(whole, instance.due)
        conditioning.check_size("enumerate", total, each_allocation=True)
    tried, finished = collected(request, every_allocation(conditioning, total), _SEARCH_SHARE)

    kept = []
    for option in tried[:_MOST_KEPT]:
        amounts = instance.budget.amounts(dict(zip(whole.activities, option.levels)))
        kept.append((tuple(amounts.tolist()), option.chance))
    network = described(instance, whole, tried, conditioned=conditioned_ids(whole))
    return best_found(
        instance,
        [whole],
        Sharing([tried], total),
        f"The best of all {len(tried):,} feasible allocations." if finished else "Stopped at the time limit.",
        converged=finished,
        gap=0.0 if finished else None,
        evaluations=len(tried),
        trace=LevelsTrace((network,), paths=conditioning.named_paths(), tried=tuple(kept)),
    )


def every_allocation(conditioning: Conditioning, total: int) -> Iterator[Option]:
    """Step 3, equation 8: average the conditional probability over the cases."""
    free_needs = [conditioning.part.needs[activity] for activity in conditioning.free]
    for fixed, used in conditioning.allocations(total):
        cases = conditioning.given(fixed)
        for levels, more in affordable(free_needs, total - used):
            report("Trying every allocation")
            all_in_time = math.prod(chances[level] for chances, level in zip(cases.in_time, levels))
            yield Option(used + more, float(cases.weights @ all_in_time), conditioning.joined(fixed, levels))
