"""Loading a project from whatever holds one, and saving it."""

import os
from pathlib import Path

from ..model.errors import located
from ..model.project import Project
from . import benchmark_sets, disk, project_file
from .decoding import decode


def load(source: str | os.PathLike[str]) -> Project:
    """Read a project file or a PSPLIB file."""
    path = Path(source)
    content = disk.read(path)
    with located(place=path.name):
        disk.check_size(len(content))
        if (suffix := path.suffix.lower()) in benchmark_sets.FORMATS:
            return benchmark_sets.parse(decode(content), suffix, path.stem)
        return project_file.parse(decode(content))


def save(project: Project, path: str | os.PathLike[str]) -> None:
    """Write a project file. If that fails, any file already there is left whole."""
    disk.write(Path(path), project_file.write(project).encode())
