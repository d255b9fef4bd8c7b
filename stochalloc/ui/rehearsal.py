"""A server draws a few views for nobody, so that the kernels are ready before a class needs them.

On a new installation that compiles them. Later it loads them from disk. Visitors' jobs go first meanwhile.
"""

import os
import threading
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from ..examples import example
from ..model.activity import Activity
from ..model.calendar import Calendar
from ..model.progress import watching
from ..model.project import Project
from ..timing.compiled import IS_COMPILED
from .events import Tools
from .runtime import workarounds
from .runtime.scheduler import Ticket
from .scene import Memory
from .state.state import Document, State

_SWITCH = "STOCHALLOC_COMPILE_AHEAD"  # an environment variable; "0" turns the rehearsal off

_SIZE = (540, 240)
_TOUR = (  # each stop needs kernels that none before it does, and the most visited come first
    ("three_activities", "Overview"),
    ("pert", "Overview"),
    ("three_activities", "Schedule"),
    ("three_activities", "Gantt chart"),
    ("three_activities", "Completion time"),
    ("three_activities", "Risk"),
    ("levels_reducible", "Overview"),
    ("levels_priced", "Overview"),
    ("library_fit_out", "Overview"),
    ("crashing", "Crashing"),
    ("three_activities", "Steering"),
    ("shared_crane", "Overview"),
    ("shared_crane", "Resources"),
    ("shared_crane", "Risk"),
    ("shared_crane", "Steering"),
    ("shared_crane", "Progress"),
)


@cache
def compile_ahead() -> None:
    """Begin the rehearsal in the background, once for each process."""
    if IS_COMPILED and os.environ.get(_SWITCH) != "0":
        workarounds.tune_process()
        threading.Thread(target=rehearse, name="stochalloc-rehearsal", daemon=True).start()


def rehearse() -> None:
    print("Compiling ahead in the background. Until that is done, the first visit to a view may be slow.", flush=True)
    began = time.monotonic()
    ticket = Ticket()
    try:
        with watching(lambda task, fraction: ticket.take_turn()):
            for project, view in _stops():
                _draw(replace(State.of(Document.of(project)), tab=view))
    finally:
        ticket.withdraw()
    print(f"Compiled ahead in {time.monotonic() - began:.0f} s. The views are ready.", flush=True)


def _stops() -> Iterator[tuple[Project, str]]:
    for name, view in _TOUR:
        yield example(name), view
    pour = Activity("pour", work="pert(2, 3, 6)")
    cure = Activity("cure", ["pour"], work=3, calendar="24 hours")
    on_two_calendars = Project([pour, cure], calendar=Calendar("2027-03-01"))
    yield on_two_calendars, "Overview"
    yield on_two_calendars, "Risk"


def _draw(state: State) -> None:
    tools = Tools(Memory(), {})
    view = tools.view(state)
    scene = tools.scene(state)
    view.prepare(scene)
    for name, card in view.cards().items():
        if card.is_computed:
            list(view.contents(name, scene, _SIZE))
