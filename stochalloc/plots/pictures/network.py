"""The activity network, with activities as nodes."""

import numpy as np

from ...model.errors import MethodError
from ...model.project import Project
from ...model.values import TOLERANCE
from ...model.wording import percent
from ..drawing.dates import when
from ..drawing.diagram import diagram, reading_note
from ..drawing.marks import HIDDEN, SIZE, Size
from ..drawing.names import label_of, listed, short, short_labels, titles
from ..drawing.picture import Picture
from .checking import checked
from .results import Result, basis, ending, real_activities


@checked
def network(subject: Project | Result, *, size: Size = SIZE) -> Picture:
    """The activities and their links. One that is not finish-to-start, or has a lag, is dashed and named.

    A large network is drawn as dots, and its names appear on zooming in.

    Parameters
    ----------
    subject : Project, Plan or CompletionTime
        A project has its critical activities shaded; a result has each shaded by its criticality.
    size : (int, int)
        The drawing area in pixels, which decides how much fits.

    Examples
    --------
    >>> import stochalloc as sa
    >>> sa.plots.network(sa.example("house")).title
    'Network'
    """
    if isinstance(subject, Project):
        return _as_entered(subject, size)
    time = ending(subject)
    project = time.project
    chances = np.array(list(time.criticality().values()))
    hover = {"Criticality": chances}
    if time.allocation is not None:
        hover |= {"Resource": time.x, "Mean duration": project.model.mean_durations(time.x)}
    marks = diagram(project, size, [percent(chance, 0) for chance in chances], 0.62 * chances, hover)
    real = real_activities(project) or [0]
    most = max(real, key=lambda a: chances[a])
    caption = (
        f"Stronger colour means more often on the longest path: activity {titles(project, 48)[most]} is critical in "
        f"{percent(chances[most], 0)} of runs."
    )
    return Picture("Criticality" + basis(time.engine), caption + reading_note(project, marks), HIDDEN, HIDDEN, marks)


def _as_entered(project: Project, size: Size) -> Picture:
    precedence = project.model.precedence
    durations = project.model.planned_durations(project.model.as_entered())
    length = precedence.length(durations)
    slack = precedence.slack(durations)
    is_critical = slack <= TOLERANCE * length
    hover = {"Duration": durations, "Slack": np.where(is_critical, 0, slack)}
    marks = diagram(project, size, shade=0.4 * is_critical, hover=hover)
    ends = f"ends on {when(project, length)}" if project.calendar else f"takes {when(project, length, 4)}"
    caption = (
        f"The shaded activities have no slack: on planned durations, before any extra resource, the project {ends}."
    )
    return Picture("Network", caption + reading_note(project, marks), HIDDEN, HIDDEN, marks)


@checked
def network_in_state(result: Result, state: int, *, size: Size = SIZE) -> Picture:
    """Which activities are active, dormant, finished and still to come in one state of the Markov chain.

    Parameters
    ----------
    result : Plan or CompletionTime
        From the exact engine.
    state : int
    size : (int, int)
        The drawing area in pixels, which decides how much fits.

    Examples
    --------
    >>> import stochalloc as sa
    >>> plan = sa.solve(sa.example("three_activities"))
    >>> sa.plots.network_in_state(plan, 0).caption
    'Active: 1, 3.'
    """
    time = ending(result)
    project = time.project
    chain = time.chain
    if chain is None:
        raise MethodError("Only the exact engine of a continuous project has a Markov chain.")
    active = chain.active(state)
    dormant = chain.dormant(state)
    words = dict.fromkeys(chain.finished(state), "done") | dict.fromkeys(dormant, "dormant")
    words |= dict.fromkeys(active, "active")
    status = [words.get(a.id, "" if a.is_milestone else "to come") for a in project.activities]
    shade = np.array([{"active": 0.6, "dormant": 0.22}.get(word, 0.0) for word in status])
    running, waiting = (listed([label_of(project, name) for name in ids], ", ", 90) for ids in (active, dormant))
    caption = f"Active: {running}." if active else "The project is over."
    if dormant:
        caption += f" Finished but dormant: {waiting}."
    marks = diagram(project, size, status, shade, {"Status": status})
    return Picture(f"State {short(chain.label(state, short_labels(project)), 60)}", caption, HIDDEN, HIDDEN, marks)
