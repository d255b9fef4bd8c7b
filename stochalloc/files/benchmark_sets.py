"""The field's benchmark networks: PSPLIB (.sm) and Patterson or RanGen (.rcp). Durations become mean work."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

import psplib

from ..model.activity import Activity
from ..model.errors import FileError
from ..model.project import Project

FORMATS = {".sm": "psplib", ".rcp": "patterson"}
_DUE = re.compile(r"duedate\s+tardcost.*\s+\d+\s+\d+\s+\d+\s+(\d{1,9})\s+(\d{1,9})")


def parse(text: str, suffix: str, name: str) -> Project:
    """The project in a file's text. The library reads only from disk, so the text is put in a private folder."""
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
    activities = [Activity(i + 1, predecessors[i], work=job.modes[0].duration) for i, job in enumerate(jobs)]
    notes = ["Each duration is taken as the mean of an exponential law."]
    if instance.resources:
        notes.append(f"The file's {len(instance.resources)} renewable or consumable resources are ignored.")
    due_date = lateness_cost = None
    if due := _DUE.search(text):  # a zero stands for none
        due_date = int(due[1]) or None
        lateness_cost = int(due[2]) or None
    return Project(activities, name=name, due_date=due_date, lateness_cost=lateness_cost, notes=notes)
