"""`stochalloc notebooks`: the course, as notebooks or as a static site."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..model.progress import watching


def add_flags(command: ArgumentParser) -> None:
    command.add_argument("folder", metavar="FOLDER", help="it is made if need be; no notebook is replaced")
    command.add_argument("--html", action="store_true", help="run them, and write pages that need no installation")


def run(options: Namespace) -> None:
    if options.html:
        from ..website.site import write_site

        with watching(sys.stderr.isatty()):
            first = write_site(Path(options.folder))
        print(f"Open {first}, or put the whole folder on any file host.")
        return
    from ..course import copy_notebooks

    copied = copy_notebooks(options.folder)
    print(f"Copied {len(copied)} notebooks into {options.folder}. Open that folder in JupyterLab or VS Code.")
