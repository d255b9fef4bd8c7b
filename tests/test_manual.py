"""The code and commands in the README and the manual do what they say."""

import re
import shlex
import subprocess
import urllib.request

import pytest

import stochalloc as sa
from stochalloc.cli import main
from stochalloc.ui.teaching.lessons import parse_lesson
from tests.browsing import ROOT, serving

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    pattern = re.compile(rf"^```{language}\n(.*?)^```", re.DOTALL | re.MULTILINE)
    return [block for page in PAGES for block in pattern.findall(page.read_text(encoding="utf-8"))]


@pytest.fixture(autouse=True)
def readers_folder(tmp_path, monkeypatch):
    (tmp_path / "plan.csv").write_text(blocks("csv")[0])
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("code", blocks("python"), ids=lambda _: "")
def test_python(code):
    exec(code, names := {})
    assert names.keys() & {"plan", "table", "explorer"}


@pytest.mark.parametrize("text", blocks("csv") + blocks("json"), ids=lambda _: "")
def test_files(text):
    assert sa.solve(sa.loads(text)).converged


@pytest.mark.parametrize("text", blocks("toml"), ids=lambda _: "")
def test_lessons(text):
    assert parse_lesson(text.encode(), "lesson.toml").steps


@pytest.mark.parametrize("line", [line for block in blocks("sh") for line in block.splitlines()])
def test_commands(line):
    program, *arguments = shlex.split(line, comments=True)
    if program == "make":  # running the tests from the tests would never end
        assert subprocess.run(["make", "--dry-run", *arguments], cwd=ROOT, capture_output=True).returncode == 0
    elif arguments[0] == "serve":
        local = [argument.replace("0.0.0.0", "127.0.0.1").replace("5006", "{port}") for argument in arguments]
        with serving(program, *local) as server, urllib.request.urlopen(server.url, timeout=120) as page:
            assert ("login" in page.url) == ("--basic-auth" in line) and page.status == 200
    else:
        assert main(arguments) == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    links = re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    for name, anchor in links:
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
    assert links
