"""A project as a networkx graph, and back. Attributes have the names and the plain values of the project file."""

from typing import TYPE_CHECKING, Any

import networkx as nx

from .activity import Activity
from .errors import FileError, brief
from .links import Link
from .plain import ACTIVITY_KEYS, activity_from, plain_activity, plain_settings, settings_from

if TYPE_CHECKING:
    from .project import Project

_FIELDS = set(ACTIVITY_KEYS) - {"predecessors", "from", "to"}


def to_networkx(project: "Project") -> nx.DiGraph:
    """Activities are the nodes and links the edges, unless the activities are arcs between events."""
    activities = project.activities
    graph = _on_arcs(activities) if activities[0].arc else _on_nodes(activities)
    graph.graph.update(plain_settings(project), format="stochalloc")
    return graph


def is_own(graph: nx.Graph) -> bool:
    """Whether a graph came from `to_networkx`. It may have been changed since."""
    return graph.graph.get("format") == "stochalloc"


def from_networkx(graph: nx.Graph) -> dict[str, Any]:
    """The arguments of `Project` for such a graph."""
    if not graph.is_directed():
        raise FileError("it must be directed, with each edge leading from earlier to later.")
    if graph.graph.get("activities") == "edges":
        edges = sorted(graph.edges(data=True), key=_position)
        entries = [(data, {"from": start, "to": end}) for start, end, data in edges]
    else:
        entries = [(data, {"id": node, "predecessors": _links(graph, node)}) for node, data in graph.nodes(data=True)]
    activities = []
    for number, (data, place) in enumerate(entries, 1):
        fields = {key: value for key, value in data.items() if key in _FIELDS}
        activities.append(activity_from(fields | place, number))
    ignored = {key for data, _ in entries for key in data} - _FIELDS - {"position"}
    notes = [f"Ignored attributes: {', '.join(sorted(map(brief, ignored)))}."] if ignored else []
    return settings_from(graph.graph) | {"activities": activities, "notes": notes}


def _on_nodes(activities: tuple[Activity, ...]) -> nx.DiGraph:
    has_double_links = any(len({link.id for link in a.links}) < len(a.links) for a in activities)
    graph = nx.MultiDiGraph() if has_double_links else nx.DiGraph()
    graph.graph["activities"] = "nodes"
    for activity in activities:
        fields = plain_activity(activity)
        del fields["id"], fields["predecessors"]
        graph.add_node(activity.id, **fields)
    for activity in activities:
        for position, link in enumerate(activity.links):
            graph.add_edge(link.id, activity.id, **_of_link(link), position=position)
    return graph


def _on_arcs(activities: tuple[Activity, ...]) -> nx.DiGraph:
    has_parallel_arcs = len({activity.arc for activity in activities}) < len(activities)
    graph = nx.MultiDiGraph() if has_parallel_arcs else nx.DiGraph()
    graph.graph["activities"] = "edges"
    for position, activity in enumerate(activities):
        fields = plain_activity(activity)
        graph.add_edge(fields.pop("from"), fields.pop("to"), position=position, **fields)
    return graph


def _links(graph: nx.Graph, node: Any) -> list[dict[str, Any]]:
    edges = sorted(graph.in_edges(node, data=True), key=_position)
    return [{"id": source} | {key: data.get(key) for key in ("type", "lag", "calendar")} for source, _, data in edges]


def _position(edge: tuple[Any, Any, dict[str, Any]]) -> float:
    """networkx groups edges by node, so their order in the project is kept as an attribute. New edges come last."""
    position = edge[2].get("position")
    return position if isinstance(position, int) else float("inf")


def _of_link(link: Link) -> dict[str, Any]:
    return {"type": link.type, "lag": link.lag} | ({"calendar": link.calendar} if link.calendar else {})
