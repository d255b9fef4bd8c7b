import ast
import importlib.util
import subprocess
import sys
import tomllib
from pathlib import Path

import networkx as nx
import pytest
import yaml

import stochalloc as sa
from tests.browsing import ROOT

CORE = ["model", "timing", "solvers", "studies"]
MAY_IMPORT = {name: CORE[:k] for k, name in enumerate(CORE)} | {
    "files": ["model"],
    "examples": ["model", "files"],
    "plots": [*CORE, "files"],
    "ui": [*CORE, "files", "examples", "plots", "homework", "exporting"],
    "website": [*CORE, "files", "examples", "plots", "ui", "course"],
    "homework": [*CORE, "files", "plots"],
}


def imports_of(path):
    """The full name of everything that a file imports, wherever in it."""
    package = ".".join(path.relative_to(ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (f"{alias.name}.*" for alias in node.names)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_run_one_way(layer):
    imported = {name for path in (ROOT / "stochalloc" / layer).rglob("*.py") for name in imports_of(path)}
    layers = {name.split(".")[1] for name in imported if name.startswith("stochalloc.")}
    assert layers and layers <= {layer, *MAY_IMPORT[layer]}


def test_importing_the_library_leaves_out_the_plotting_stack():
    code = "import sys, stochalloc; print(sys.modules.keys() & {'panel', 'bokeh', 'holoviews'})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_conda_environment_and_the_package_agree():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    expected = {*project["dependencies"], f"python{project['requires-python']}", "pip", "-e ."}
    assert {*conda, *pip["pip"]} == expected and project["version"] == sa.__version__


@pytest.mark.parametrize("module", [sa, sa.studies, sa.plots, sa.ui], ids=lambda module: module.__name__)
def test_every_public_name_is_documented(module):
    reference = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    for name in module.__all__:
        assert getattr(module, name).__doc__, name
        assert any(f"{start}{name}{end}" in reference for start in "`." for end in "`("), name


UI_LAYERS = ["html", "state", "runtime", "scene", "editing", "tabs", "teaching", "page", "events", "persistence"]


def test_the_dashboard_has_no_circle_even_for_types():
    files = nx.DiGraph()
    for path in (ROOT / "stochalloc/ui").rglob("*.py"):
        for name in imports_of(path):
            parts = name.split(".")
            found = [ROOT.joinpath(*parts[:end]).with_suffix(".py") for end in (len(parts), len(parts) - 1)]
            found.append(ROOT.joinpath(*parts[:-1], "__init__.py"))
            if parts[:2] == ["stochalloc", "ui"]:
                files.add_edge(path, next(filter(Path.exists, found)))

    def rank(path):
        folder = path.relative_to(ROOT / "stochalloc/ui").parts[0].removesuffix(".py")
        return UI_LAYERS.index(folder) if folder in UI_LAYERS else len(UI_LAYERS)

    assert len(files) > 50 and list(nx.simple_cycles(files)) == []
    assert [(a, b) for a, b in files.edges if rank(a) < rank(b)] == []
