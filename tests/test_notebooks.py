import re

import nbformat
import pytest
from nbclient import NotebookClient

from tests.browsing import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_lesson_is_clean_public_and_runs_from_a_figure_to_its_exercises(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(
        cell.outputs or re.search(r"\._[a-z]|from stochalloc|import stochalloc\.", cell.source) for cell in code
    )
    assert "## Exercises" in notebook.cells[-1].source
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    assert re.search("<iframe|ReactiveESM", code[0].outputs[-1].data["text/html"])
