"""Amounts of shared resources by name: what an activity needs, or what a project has."""

from collections.abc import Mapping
from typing import Any

from .errors import ProjectError, brief, located
from .values import FrozenDict, label, number

NONE: Mapping[str, float] = FrozenDict()
_MOST_RESOURCES = 1000


def amounts_by_name(values: Any) -> Mapping[str, float]:
    if not hasattr(values, "items"):
        raise ProjectError(f"expected an amount for each resource's name, as in {{'crane': 1}}; not {brief(values)}.")
    if len(values) > _MOST_RESOURCES:
        raise ProjectError(f"there may be at most {_MOST_RESOURCES:,} resources.")
    found = {}
    for name, amount in values.items():
        with located(place=brief(name)):
            found[label(name)] = number(amount)
    return FrozenDict(found)


def needs_from(values: Any) -> Mapping[str, float]:
    return FrozenDict({name: amount for name, amount in amounts_by_name(values).items() if amount})
