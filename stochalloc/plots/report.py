"""A plan or a classic schedule as a web page that opens offline. Nothing is solved again for it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from html import escape

import pandas as pd

from ..model.display import Displayed, Summary, summary_of
from ..model.errors import MethodError, TooLargeError
from ..model.kinds import AlternativeModel, LevelsModel
from ..model.progress import stage
from ..model.project import Project
from ..solvers.plan import Plan
from ..studies.classic.schedule import Schedule
from ..studies.findings import Findings
from ..timing.text import with_error
from .drawing.page import page
from .drawing.picture import Picture
from .pictures.branching import branches, path_cdfs
from .pictures.chain import markov_chain
from .pictures.classic import critical_path, longest_paths, merge_bias
from .pictures.crashing import time_cost_curve
from .pictures.distribution import completion_cdf
from .pictures.gantt import gantt
from .pictures.levels import chosen_levels, level_laws
from .pictures.network import network
from .pictures.resources import resource_use
from .pictures.risk import criticality, finish_dates, risk_tornado
from .pictures.search import fibonacci_search
from .pictures.steering import policy_chain

Part = str | Callable[[], Picture]  # HTML, or a picture that is yet to be made

_MOST_UNFOLDED = 30  # rows of a table


def report(result: Plan | Schedule, entered: Project | None = None) -> str:
    """The answer, the analyses that apply, and the project that they came from."""
    project = result.project
    parts: list[Part] = [f"<p>{escape(project.description)}</p>"]
    if isinstance(result, Schedule):
        parts += _classic(result)
    else:
        findings = Findings(result, entered)
        parts += [*_answer(findings), *_risk(findings), *_classic(findings.classic), *_crashing(findings)]
    parts += ["<h2>The project</h2>", _tables(project)]
    return page(project.name, _made(parts))


def _made(parts: list[Part]) -> Iterator[Picture | str]:
    for done, part in enumerate(parts):
        try:
            with stage("Writing the report", done / len(parts)):
                made = part if isinstance(part, str) else part()
        except (MethodError, TooLargeError) as error:
            made = f"<p>A picture is left out. {escape(str(error))}</p>"
        yield made


def _answer(findings: Findings) -> Iterator[Part]:
    plan = findings.plan
    model = plan.project.model
    summary = summary_of(plan)
    if findings.advice:
        yield f"<p><b>{escape(findings.advice)}</b></p>"
    yield _tables(replace(summary, notes=plan.remarks))
    if findings.changes is not None and len(findings.changes):
        yield _tables(_listed("What changes", findings.changes))
    time = plan.completion_time
    if time is not None:
        others = {name: other for name, other in findings.endings.items() if other is not time}
        yield partial(completion_cdf, plan, others)
    if isinstance(model, AlternativeModel):
        yield partial(branches, plan)
    if plan.allocation is None:
        if not isinstance(model, LevelsModel):
            yield partial(policy_chain, plan)
    elif isinstance(model, AlternativeModel):
        yield partial(path_cdfs, plan)
    else:
        yield partial(chosen_levels if isinstance(model, LevelsModel) else network, plan)
        yield partial(gantt, plan)
    if isinstance(model, LevelsModel):
        yield partial(level_laws, plan.project, plan.allocation)
    elif time is not None and time.chain is not None:
        yield partial(markov_chain, plan)
    if plan.method == "fibonacci":
        yield partial(fibonacci_search, plan)


def _risk(findings: Findings) -> Iterator[Part]:
    if findings.risk is None:
        return
    rows = []
    for figure, *cells in findings.risk.itertuples(index=False):
        pairs = zip(cells[::2], cells[1::2])
        rows.append([figure, *(with_error(v, error) if isinstance(v, float) else v for v, error in pairs)])
    note = "A contingency is the time to add to the planned finish. A figure after ± is one standard error."
    yield "<h2>Risk analysis</h2>"
    yield _tables(Summary("", header=["", *findings.endings], rows=rows, notes=[note]))
    name, time = list(findings.endings.items())[0 if findings.plan.allocation is None else -1]
    yield f"<p>The pictures are of the project {'as entered' if name == 'As entered' else 'under this plan'}.</p>"
    yield partial(finish_dates, time)
    yield partial(risk_tornado, findings.ranking)
    yield partial(criticality, time)
    yield partial(merge_bias, time)


def _classic(classic: Schedule | None) -> Iterator[Part]:
    if classic is None:
        return
    yield "<h2>The classic schedule</h2>"
    yield _tables(classic)
    yield partial(critical_path, classic)
    if classic.project.model.has_needs:
        yield partial(resource_use, classic)
    if classic.to_frame().variance.any():
        yield partial(longest_paths, classic)


def _crashing(findings: Findings) -> Iterator[Part]:
    yield from (f"<p>{escape(note)}</p>" for note in findings.notes)
    curve = findings.curve
    if curve is None:
        return
    yield "<h2>Time against cost</h2>"
    yield partial(time_cost_curve, curve)
    if curve.project.indirect_cost:
        yield partial(time_cost_curve, curve, total=True)
    yield _tables(curve)


def _listed(title: str, table: pd.DataFrame) -> Summary:
    header = [name.replace("_", " ").capitalize() for name in table.columns]
    return Summary(title, header=header, rows=table.values.tolist())


def _tables(subject: Displayed | Summary) -> str:
    """A long table is folded away under its facts and notes."""
    summary = subject if isinstance(subject, Summary) else summary_of(subject)
    if len(summary.rows) <= _MOST_UNFOLDED:
        return summary.html(most_rows=None)
    facts = Summary(summary.title, summary.facts, notes=summary.notes).html()
    rows = Summary("", header=summary.header, rows=summary.rows).html(most_rows=None)
    return f"{facts}<details><summary>All {len(summary.rows):,} rows</summary>{rows}</details>"
