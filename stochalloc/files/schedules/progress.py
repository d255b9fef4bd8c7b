"""How work that has begun is entered: what is done is certain, and only the remainder is an activity."""

from typing import Any


def finished(start: float, end: float) -> dict[str, Any]:
    """The fields of an activity that is over."""
    return {"work": 0, "started": min(start, end), "not_before": end, "pinned": True}


def under_way(start: float, resumes: float, remaining: float, *, pinned: bool = True) -> dict[str, Any]:
    """The fields of one that has begun. Unless it is `pinned`, the remainder still waits for its predecessors."""
    return {"work": remaining, "started": start, "not_before": max(start, resumes), "pinned": pinned}
