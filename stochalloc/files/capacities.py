"""Capacities that come with a file, and those that the user gives beside it."""

from collections.abc import Mapping

from ..model.assumptions import USUAL
from ..model.errors import ProjectError, brief, located, suggestion
from ..model.needs import amounts_by_name
from ..model.project import Project
from ..model.resources import resource_names


def with_ignored_capacities(project: Project, capacities: Mapping[str, float]) -> Project:
    """A benchmark's or a scheduling tool's own, which count only once the user asks for levelling."""
    used = {name: capacities[name] for name in resource_names(project.activities) if name in capacities}
    if not used:
        return project
    return project.varied(capacities=used, levelling="none").assuming({"levelling": USUAL}, levelling="none")


def with_capacities(project: Project, given: Mapping[str, float] | None) -> Project:
    """They go over any of the file's. A name may differ from the file's in its case."""
    if not given:
        return project
    needed = resource_names(project.activities)
    names = {name.casefold(): name for name in needed}
    capacities = dict(project.capacities)
    with located(field="capacities", place="The capacities"):
        for name, amount in amounts_by_name(given).items():
            if name.casefold() not in names:
                known = f" There is {', '.join(map(brief, list(names.values())[:10]))}." if names else ""
                hint = suggestion(name, names.values()) or known or " A table needs a column of that name."
                raise ProjectError(f"no activity needs {brief(name)}.{hint}")
            capacities[name if name in needed else names[name.casefold()]] = amount
    return project.replace(capacities=capacities)
