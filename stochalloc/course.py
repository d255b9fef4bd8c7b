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
    target = Path(folder)
    contents = {target / path.name: disk.read(path) for path in _notebooks()}
    changed = [path.name for path, content in contents.items() if path.exists() and disk.read(path) != content]
    if changed:
        raise FileError(
            f"{target} has its own version of {', '.join(changed)}, so nothing was copied. "
            "Choose another folder, or move those files away first."
        )
    try:
        target.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        raise FileError(f"Cannot make the folder {target}: {getattr(error, 'strerror', error)}.") from None
    for path, content in contents.items():
        if not path.exists():
            disk.write(path, content)
    return list(contents)


def _notebooks() -> list[Path]:
    for home in _HOMES:
        if found := sorted(home.glob("*.ipynb")):
            return found
    raise FileError("This installation has no notebooks. Install stochalloc again.")
