"""The course: notebooks that are installed with the package, and copied out to be worked in."""

import os
from pathlib import Path

from .files import disk
from .model.errors import FileError

_PACKAGE = Path(__file__).parent
_HOMES = (_PACKAGE / "notebooks", _PACKAGE.parent / "notebooks")  # in a wheel, and in a checkout


def copy_notebooks(folder: str | os.PathLike[str]) -> list[Path]:
    """Copy the notebooks into a folder, which is made if need be. Work that is already there is never replaced.

    Parameters
    ----------
    folder : path
        Where to put them.

    Returns
    -------
    list of Path
        The copies, in the order of the course.

    Raises
    ------
    FileError
        If the folder has a different file under the name of a notebook. Nothing is copied then.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     copy_notebooks(folder)[0].suffix
    '.ipynb'
    """
    contents = {path.name: disk.read(path) for path in notebooks()}
    disk.write_new(Path(folder), contents)
    return [Path(folder, name) for name in contents]


def notebooks() -> list[Path]:
    for home in _HOMES:
        if found := sorted(home.glob("*.ipynb")):
            return found
    raise FileError("This installation has no notebooks. Install stochalloc again.")
