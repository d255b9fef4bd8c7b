"""`stochalloc analyze`: how long the project takes as it was entered."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

import stochalloc as sa

from ..model.display import Summary, summary_of
from ..model.progress import watching
from ..model.project import Project
from ..timing.completion import PERCENTILES, CompletionTime
from ..timing.text import with_error
from .engines import add_engine, engine_of
from .output import show
from .projects import add_project, project_of


def add_flags(command: ArgumentParser) -> None:
    add_project(command)
    add_engine(command)


def run(options: Namespace) -> None:
    project = project_of(options)
    due_date = project.due_date
    calendar = project.calendar
    with watching(sys.stderr.isatty()):
        time = sa.completion_time(project, **engine_of(options))
        percentiles = dict(zip(PERCENTILES, time.ppf([share / 100 for share in PERCENTILES]).tolist()))
        figures = {
            "engine": time.engine,
            "states": time.states,
            "critical_path_length": project.critical_path_length(),
            "mean": time.mean(),
            "standard_error": time.standard_error() if time.engine == "simulation" else None,
            "variance": time.var(),
            "percentiles": percentiles,
            "finish_dates": calendar and {share: calendar.finish_date(end) for share, end in percentiles.items()},
            "due_date": due_date,
            "on_time_probability": None if due_date is None else time.cdf(due_date),
            "expected_tardiness": None if due_date is None else time.tardiness(),
            "criticality": time.criticality(),
            "risks": _savings(project, options),
            "notes": project.notes,
            "assumed": sorted(project.assumed),
        }
        summary = None if options.json else _analysis(time, figures)
    show(figures, summary)


def _savings(project: Project, options: Namespace) -> dict[str, float] | None:
    """The fall in the mean without each risk."""
    if not project.risks:
        return None
    ranking = sa.studies.risk_ranking(project, activities=0, samples=options.samples, rng=options.rng)
    return dict(zip(ranking.id, ranking.mean_saving))


def _analysis(time: CompletionTime, figures: dict[str, Any]) -> Summary:
    summary = summary_of(time)
    facts = list(summary.facts)
    for share, end in figures["percentiles"].items():
        facts.append((f"P{share}", with_error(end, time.standard_error("ppf", share / 100))))
    for risk, saving in (figures["risks"] or {}).items():
        facts.append((f"Mean saved without {risk}", saving))
    errors = time.standard_error("criticality")
    rows = [
        [activity.id, activity.name, x, with_error(figures["criticality"][activity.id], errors[activity.id])]
        for activity, x in zip(time.project.activities, time.allocation.values())
    ]
    return replace(summary, facts=facts, header=["Activity", "Name", "Resource", "Criticality"], rows=rows)
