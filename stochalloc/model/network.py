"""The precedence network: who waits for whom. Activities are known here by their position in the project."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, Any

from . import limits
from .activity import Activity
from .caching import cached_property
from .errors import CycleError, ProjectError, TooLargeError, brief, located, suggestion

if TYPE_CHECKING:  # networkx is slow to import, and a table that is in order has no need of it
    import networkx as nx


@dataclass(frozen=True)
class Network:
    """An acyclic graph with one node for each activity."""

    predecessors: tuple[tuple[int, ...], ...]

    def __len__(self) -> int:
        return len(self.predecessors)

    @cached_property
    def successors(self) -> tuple[tuple[int, ...], ...]:
        found: list[list[int]] = [[] for _ in self.predecessors]
        for node, before in enumerate(self.predecessors):
            for other in before:
                found[other].append(node)
        return tuple(map(tuple, found))

    @cached_property
    def is_in_order(self) -> bool:
        """Whether every node is listed after its predecessors."""
        return all(max(before, default=-1) < node for node, before in enumerate(self.predecessors))

    @cached_property
    def order(self) -> tuple[int, ...]:
        """Every node after its predecessors, and otherwise in the order given."""
        if self.is_in_order:
            return tuple(range(len(self)))
        import networkx as nx

        return tuple(nx.lexicographical_topological_sort(self.graph()))

    def graph(self) -> "nx.DiGraph":
        import networkx as nx

        graph = nx.DiGraph()
        graph.add_nodes_from(range(len(self)))
        graph.add_edges_from((other, node) for node, before in enumerate(self.predecessors) for other in before)
        return graph

    def earliest_finish(self, lengths: Any) -> list[Any]:
        """For each node, the longest path that ends with it."""
        finish = [0] * len(self)
        for node in self.order:
            finish[node] = lengths[node] + max((finish[other] for other in self.predecessors[node]), default=0)
        return finish

    def remaining(self, lengths: Any) -> list[Any]:
        """For each node, the longest path that starts with it."""
        tail = [0] * len(self)
        for node in reversed(self.order):
            tail[node] = lengths[node] + max((tail[other] for other in self.successors[node]), default=0)
        return tail

    def longest_path(self, lengths: Any) -> list[int]:
        """The nodes of one longest path from a first activity to a last one."""
        tail = self.remaining(lengths)
        path: list[int] = []
        options: Sequence[int] = [node for node in self.order if not self.predecessors[node]]
        while options:
            path.append(max(options, key=tail.__getitem__))
            options = self.successors[path[-1]]
        return path

    def count_paths(self) -> int:
        counts = [0] * len(self)
        for node in self.order:
            counts[node] = sum(counts[other] for other in self.predecessors[node]) or 1
        return sum(counts[node] for node, after in enumerate(self.successors) if not after)

    def paths(self) -> list[tuple[int, ...]]:
        """Every path from a first activity to a last one. Ask `count_paths` first: there may be very many."""
        found = []
        stack: list[tuple[int, ...]] = [(node,) for node in reversed(self.order) if not self.predecessors[node]]
        while stack:
            path = stack.pop()
            if after := self.successors[path[-1]]:
                stack.extend((*path, node) for node in reversed(after))
            else:
                found.append(path)
        return found

    def among(self, nodes: Iterable[int]) -> "Network":
        """The network on `nodes` alone, renumbered in the order given. Links through the others are kept."""
        position = {node: index for index, node in enumerate(nodes)}
        nearest: dict[int, set[int]] = {}
        for node in self.order:
            before = self.predecessors[node]
            nearest[node] = set().union(*({position[p]} if p in position else nearest[p] for p in before))
        return Network(tuple(tuple(sorted(nearest[node])) for node in position))

    def components(self, nodes: Sequence[int]) -> list[list[int]]:
        """`nodes` split into groups that share no path, each in precedence order."""
        import networkx as nx

        inner = self.among(nodes)
        rank = {node: position for position, node in enumerate(inner.order)}
        groups = sorted(nx.weakly_connected_components(inner.graph()), key=min)
        return [[nodes[node] for node in sorted(group, key=rank.__getitem__)] for group in groups]


def link(activities: Sequence[Activity]) -> Network:
    """The network that the activities describe. Refuses duplicate ids, unknown predecessors and cycles."""
    position: dict[str, int] = {}
    for index, activity in enumerate(activities):
        if position.setdefault(activity.id, index) != index:
            with located(activity.id, "id"):
                raise ProjectError(f"duplicate id, at positions {position[activity.id] + 1} and {index + 1}.")
    if any(activity.arc for activity in activities):
        predecessors = _from_arcs(activities)
    else:
        predecessors = [_look_up(activity, position) for activity in activities]
    if (links := sum(map(len, predecessors))) > limits.LINKS:
        raise TooLargeError(f"The project has {links:,} links; the limit is {limits.LINKS:,}.")
    network = Network(tuple(predecessors))
    if not network.is_in_order:
        _refuse_cycle(network, activities)
    return network


def route(ids: Sequence[str]) -> str:
    """A path or loop as text, with the middle of a very long one left out."""
    return " → ".join(ids if len(ids) <= 30 else [*ids[:14], "…", *ids[-14:]])


def routes(paths: Sequence[Sequence[str]]) -> list[str]:
    """Several paths as text. Long ones keep their ends, and every activity that is not on all of them."""
    shared = set.intersection(*map(set, paths)) if paths else set()
    texts = []
    for ids in paths:
        kept = [name if name not in shared or min(k, len(ids) - 1 - k) < 5 else "…" for k, name in enumerate(ids)]
        shortened = [name for name, _ in groupby(kept)]
        texts.append(" → ".join(shortened) if len(paths) > 1 and len(ids) > 30 else route(ids))
    return texts


def _refuse_cycle(network: Network, activities: Sequence[Activity]) -> None:
    import networkx as nx

    try:
        _ = network.order
    except nx.NetworkXUnfeasible:
        raise _cycle(network, activities) from None


def _cycle(network: Network, activities: Sequence[Activity]) -> CycleError:
    import networkx as nx

    graph = network.graph()
    knot = next(c for c in nx.strongly_connected_components(graph) if len(c) > 1 or graph.has_edge(min(c), min(c)))
    loop = [activities[a].id for a, _ in nx.find_cycle(graph.subgraph(knot), min(knot))]
    error = CycleError(f"The activities form a cycle: {route([*loop, loop[0]])}. Remove one link of this loop.")
    error.activity = loop[0]
    error.field = "arc" if activities[0].arc else "predecessors"
    return error


def _look_up(activity: Activity, position: dict[str, int]) -> tuple[int, ...]:
    names = dict.fromkeys(item if isinstance(item, str) else item.id for item in activity.predecessors)
    for name in names:
        if name not in position:
            with located(activity.id, "predecessors"):
                raise ProjectError(f"unknown predecessor {brief(name)}.{suggestion(name, position)}")
    return tuple(position[name] for name in names)


def _from_arcs(activities: Sequence[Activity]) -> list[tuple[int, ...]]:
    arcs = []
    for activity in activities:
        if activity.arc is None:
            with located(activity.id, "arc"):
                raise ProjectError("from and to are missing, though the other activities are arcs.")
        arcs.append(activity.arc)
    entering = defaultdict(list)
    for index, (_, end) in enumerate(arcs):
        entering[end].append(index)
    shared = {node: tuple(indices) for node, indices in entering.items()}
    return [shared.get(start, ()) for start, _ in arcs]
