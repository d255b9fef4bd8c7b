"""Every lesson has the form of a lesson, runs to its end, and has solutions that are right."""

import ast
import re
from urllib.parse import parse_qsl

import holoviews as hv
import nbformat
import panel as pn
import pytest
from nbclient import NotebookClient

import stochalloc as sa
from stochalloc.ui.tabs import views_for
from stochalloc.ui.teaching.lessons import bundled_lessons
from tests.browsing import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
each_lesson = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def sources(path, kind):
    return [cell.source for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == kind]


def parts(path):
    """The text of the lesson, and its exercises."""
    texts = sources(path, "markdown")
    heading = texts.index("## Exercises")
    return "\n".join(texts[:heading]), texts[heading + 1 :]


def run(code, names):
    """Run a cell as a kernel does, and build the figure that it would show."""
    *statements, last = ast.parse(code).body
    exec(compile(ast.Module(statements, []), "cell", "exec"), names)
    if not isinstance(last, ast.Expr):
        exec(compile(ast.Module([last], []), "cell", "exec"), names)
        return
    shown = eval(compile(ast.Expression(last.value), "cell", "eval"), names)
    if isinstance(shown, sa.plots.Picture):
        shown.to_bokeh()
    elif isinstance(shown, hv.core.Dimensioned):
        hv.render(shown)


@each_lesson
def test_a_lesson_has_goals_prose_mathematics_and_numpy_before_the_library(path):
    lesson, _ = parts(path)
    prose = re.sub(r"\$\$.*?\$\$|\$.*?\$|`.*?`|\]\(.*?\)|^[|#].*", "", lesson, flags=re.MULTILINE)
    assert len(re.findall(r"[A-Za-z][A-Za-z'-]*", prose)) >= 600
    assert lesson.startswith(f"# {int(path.name[:2])}. ") and "**Goals.**" in lesson and "$$" in lesson
    code = sources(path, "code")
    assert "import numpy" in code[0] and "stochalloc" not in code[0]


@each_lesson
def test_a_lesson_is_clean_uses_only_public_names_and_links_to_what_exists(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    text = "\n".join(cell.source for cell in notebook.cells)
    assert not re.search(r"\w\._[a-z]|\.model\b|from stochalloc|import stochalloc\.", text)
    links = re.findall(r"\]\((.*?)\)", "\n".join(sources(path, "markdown")))
    assert links and all((path.parent / link).exists() for link in links)


@each_lesson
def test_a_lesson_runs_and_its_solutions_hold(path):
    names = {}
    for code in sources(path, "code"):
        run(code, names)
    _, exercises = parts(path)
    assert len(exercises) >= 3
    for exercise in exercises:
        (solution,) = re.findall(r"(?s)<details>.*```python\n(.*?)```\s*</details>", exercise)
        assert "\nassert " in f"\n{solution}"
        exec(solution, dict(names))


@pytest.mark.long
def test_the_sensitivity_lesson_shows_its_pictures_and_its_widget_in_a_real_kernel(tmp_path):
    notebook = nbformat.read(ROOT / "notebooks/14_sensitivity.ipynb", as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [cell for cell in notebook.cells if cell.cell_type == "code" and re.search(r"plots|Column", cell.source)]
    assert len(shown) >= 5 and all("text/html" in cell.outputs[-1].data for cell in shown)
    assert "ReactiveESM" in shown[-1].outputs[-1].data["text/html"]
    assert not [
        output for cell in notebook.cells for output in cell.get("outputs", ()) if output.get("name") == "stderr"
    ]


def test_the_live_picture_of_that_lesson_follows_its_own_explorer():
    explorer, other = sa.ui.Explorer(sa.example("house")), sa.ui.Explorer(sa.example("house"))
    due_dates = []
    pn.Column(pn.bind(lambda plan: due_dates.append(plan.project.due_date), explorer.param.plan))
    explorer.settings.due_date = 20
    other.settings.due_date = 30
    assert due_dates == [26, 20]


def test_the_lecturers_guide_has_every_notebook_and_links_that_lead_somewhere():
    guide = (ROOT / "docs" / "lecturers.md").read_text(encoding="utf-8")
    assert all(path.name in guide for path in NOTEBOOKS)
    links = [dict(parse_qsl(query)) for query in re.findall(r"`\?(.*?)`", guide)]
    assert {link["lesson"] for link in links if "lesson" in link} == bundled_lessons().keys()
    for link in (link for link in links if "lesson" not in link):
        assert link.get("tab", "Overview") in views_for(sa.example(link["example"]))
