"""A survey of the public interface. To pin a release, save `survey()` as JSON in tests/released."""

import contextlib
import inspect
import io
import json
import re

import stochalloc as sa
from stochalloc.cli import main
from stochalloc.ui.tabs import views_for


def survey():
    return {"signatures": signatures(), "members": members(), "flags": flags(), "json": json_keys(), "tabs": tabs()}


def public_names():
    for module in (sa, sa.studies, sa.plots, sa.ui):
        for name in module.__all__:
            yield f"{module.__name__}.{name}", getattr(module, name)


def signatures():
    found = {}
    for name, value in public_names():
        is_error = inspect.isclass(value) and issubclass(value, Exception)
        found[name] = parameters(value) if callable(value) and not is_error else []
    for name, result in results().items():
        for member in own_members(result):
            if inspect.isfunction(getattr(type(result), member, None)):
                found[f"{name}.{member}"] = parameters(getattr(result, member))
    return found


def parameters(function):
    """[name, kind, default] for each; a required parameter has no default."""
    found = []
    for p in inspect.signature(function).parameters.values():
        if not p.name.startswith("_"):
            default = [] if p.default is p.empty else [repr(p.default)]
            found.append([p.name, p.kind.name, *default])
    return found


def members():
    return {name: own_members(result) for name, result in results().items()}


def own_members(result):
    names = set(getattr(result, "__dict__", ()))
    for kind in type(result).__mro__:
        if kind.__module__.startswith("stochalloc"):
            names |= set(vars(kind))
    return sorted(name for name in names if not name.startswith("_"))


def results():
    """One of each thing that users are handed."""
    project, branching = sa.example("three_activities"), sa.example("branching_nine")
    search, paths = sa.solve(project, "fibonacci"), sa.path_analysis(branching)
    recursions = sa.solve(sa.example("levels_series"), "adaptive")
    stages = sa.solve(branching, "lexicographic").trace
    explorer = sa.ui.Explorer(project)
    return {
        "Project": project,
        "Activity": project.activities[0],
        "Level": branching.activities[0].levels[0],
        "Goals": sa.Goals(1, 1),
        "Law": sa.law("pert(1, 2, 4)"),
        "Plan": search,
        "CompletionTime": search.completion_time,
        "MarkovChain": search.completion_time.chain,
        "SearchTrace": search.trace,
        "Round": search.trace.rounds[0],
        "EulerTrace": sa.solve(sa.example("time_cost_1"), "euler").trace,
        "LevelsTrace": recursions.trace,
        "Subnetwork": recursions.trace.subnetworks[0],
        "SeriesPolicy": recursions.policy,
        "LexicographicTrace": stages,
        "Stage": stages.stages[0],
        "AlternativePolicy": sa.solve(branching, "adaptive").policy,
        "ParetoFront": sa.pareto_front(project, 2),
        "PathAnalysis": paths,
        "Path": paths.paths[0],
        "Sink": next(iter(paths.sinks.values())),
        "Run": sa.Run(branching),
        "Picture": sa.plots.completion_cdf(search),
        "Explorer": explorer,
        "Settings": explorer.settings,
    }


def flags():
    commands = ("serve", "analyze", "solve")
    return {
        command: sorted(set(re.findall(r"--[a-z][a-z-]+[a-z]", printed(command, "--help")))) for command in commands
    }


def json_keys():
    return {command: sorted(json.loads(printed(command, "house", "--json"))) for command in ("analyze", "solve")}


def tabs():
    return {name: list(views_for(sa.example(name))) for name in sa.EXAMPLES}


def printed(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.suppress(SystemExit):
        main(arguments)
    return output.getvalue()
