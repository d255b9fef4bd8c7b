"""The field's benchmark networks: PSPLIB (.sm) and Patterson or RanGen (.rcp). Durations become mean work."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

from ..model.activity import Activity
from ..model.errors import FileError
from ..model.project import Project
from .capacities import with_ignored_capacities

FORMATS = {".sm": "psplib", ".rcp": "patterson"}
_DUE = re.compile(r"duedate\s+tardcost.*\s+\d+\s+\d+\s+\d+\s+(\d{1,9})\s+(\d{1,9})")


def parse(text: str, suffix: str, name: str) -> Project:
    """The project in a file's text. The library reads only from disk, so the text is put in a private folder."""
    import psplib

    text = re.sub(r"\r\n?", "\n", text)
    kind = "PSPLIB" if suffix == ".sm" else "Patterson"
    with TemporaryDirectory() as folder:
        path = Path(folder, "instance")
        path.write_text(text, encoding="ascii", errors="replace")
        try:
            instance = psplib.parse(path, FORMATS[suffix])
        except (ValueError, IndexError, StopIteration, RuntimeError) as error:
            cause = str(error)[:100] if isinstance(error, ValueError) else "it ends too early"
            raise FileError(f"not a complete {kind} file: {cause}") from None
    jobs = instance.activities
    predecessors: list[list[int]] = [[] for _ in jobs]
    for number, job in enumerate(jobs, 1):
        if len(job.modes) != 1:
            raise FileError(f"job {number} has {len(job.modes)} modes; only single-mode files are read.")
        for successor in job.successors:
            if not 0 <= successor < len(jobs):
                raise FileError(f"job {number} has the unknown successor {successor + 1}.")
            predecessors[successor].append(number)
    renewable = {k: f"R{k + 1}" for k, resource in enumerate(instance.resources) if resource.renewable}
    activities = []
    for i, job in enumerate(jobs):
        mode = job.modes[0]
        if len(mode.demands) != len(instance.resources):
            raise FileError(f"job {i + 1} has {len(mode.demands)} needs for {len(instance.resources)} resources.")
        needs = {name: mode.demands[k] for k, name in renewable.items()}
        activities.append(Activity(i + 1, predecessors[i], work=mode.duration, needs=needs))
    notes = ["Each duration is taken as the mean of an exponential law."]
    if others := len(instance.resources) - len(renewable):
        notes.append(f"Resources that are used up are ignored; the file has {others}.")
    due_date = lateness_cost = None
    if due := _DUE.search(text):  # a zero stands for none
        due_date = int(due[1]) or None
        lateness_cost = int(due[2]) or None
    project = Project(activities, name=name, due_date=due_date, lateness_cost=lateness_cost, notes=notes)
    return with_ignored_capacities(project, {name: instance.resources[k].capacity for k, name in renewable.items()})
