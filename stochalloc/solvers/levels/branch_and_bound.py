"""The default method for resource levels: the best fixed plan.

Branch and bound finds the best plan of each independent subnetwork for every budget that it may get, and the parallel
recursion shares the resource between them. A project that this cannot take goes to an integer programme if nothing in
it is random, and otherwise to the local search. A budget or a cost objective goes to `priced`.
"""

from typing import NamedTuple

from ...model.errors import MethodError, TooLargeError
from ..budget import beyond_the_papers
from ..plan import Plan
from ..request import DEFAULT_SECONDS, Request
from ..time_limit import on_time
from .certain import plan_with_certain_durations
from .conditioning import conditioned_ids
from .instance import TIE, Instance, Part
from .local_search import local_search
from .parallel import Option, Sharing, best_found, described
from .priced.methods import best_priced
from .search_tree import SearchTree, load_kernels
from .trace import LevelsTrace

_SET_UP_SHARE = 0.7  # of the time; if that is not enough, the fallback has the rest


class _Staircase(NamedTuple):
    """A subnetwork's best plans, and what no plan can exceed, from each amount of resource up to the next."""

    plans: list[Option]
    ceilings: list[Option]
    nodes: int


def branch_and_bound(request: Request) -> Plan:
    if beyond_the_papers(request.project):
        return best_priced(request)
    request = request.within(DEFAULT_SECONDS)
    return request.engine.either(lambda: _exact(request), lambda: local_search(request))


def _exact(request: Request) -> Plan:
    try:
        return _by_subnetwork(request)
    except (MethodError, TooLargeError):
        if not request.project.model.is_certain:
            raise
    return plan_with_certain_durations(request)


def _by_subnetwork(request: Request) -> Plan:
    instance = Instance(request)
    parts = instance.parts
    load_kernels()
    smallest_first = sorted(range(len(parts)), key=lambda index: len(parts[index].activities))
    found = {index: _staircase(instance, parts[index]) for index in smallest_first}
    staircases = [found[index] for index in range(len(parts))]

    sharing = Sharing([own.plans for own in staircases], instance.budget.total)
    ceiling = sharing.best
    if request.out_of_time:  # otherwise every search ran to its end
        ceiling = Sharing([own.ceilings for own in staircases], instance.budget.total).best
    proven = ceiling - sharing.best <= 2 * TIE * len(parts) * sharing.best
    subnetworks = [
        described(instance, part, own.plans, conditioned=conditioned_ids(part)) for part, own in zip(parts, staircases)
    ]
    return best_found(
        instance,
        parts,
        sharing,
        "Optimal." if proven else "Stopped at the time limit, with the best plan found.",
        converged=proven,
        gap=0.0 if proven else ceiling - sharing.best,
        evaluations=sum(own.nodes for own in staircases),
        trace=LevelsTrace(tuple(subnetworks)),
    )


def _staircase(instance: Instance, part: Part) -> _Staircase:
    """From the top down: a plan that is best for a budget is best for all down to what it uses."""
    request = instance.request
    budget = instance.admissible(part)
    lowest = instance.assured(part)
    with on_time(request, _SET_UP_SHARE if request.engine.name == "auto" else 1.0, len(instance.parts)):
        search = SearchTree(part, instance.due, budget, request.engine.max_states)
    plans: list[Option] = []
    ceilings: list[Option] = []
    while budget >= lowest:
        best, ceiling = search.best(request, budget)
        holds_from = min(plan.used for plan in best)
        if request.out_of_time and holds_from > lowest:  # skip to the bottom step, under the same ceiling
            holds_from = lowest + 1
        plans += best
        ceilings.append(Option(holds_from, ceiling))
        budget = holds_from - 1
    return _Staircase(plans, ceilings, search.nodes)
