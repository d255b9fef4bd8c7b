import shutil
import subprocess
import sys
import tomllib

import pytest

import stochalloc as sa
from stochalloc.cli import main
from stochalloc.course import copy_notebooks
from tests.browsing import ROOT


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.ipynb")}


def test_the_command_copies_every_notebook_and_can_be_repeated(tmp_path):
    folder = tmp_path / "new" / "course"
    assert main(["notebooks", str(folder)]) == 0
    min(folder.iterdir()).unlink()
    assert main(["notebooks", str(folder)]) == 0
    assert contents(folder) == contents(ROOT / "notebooks") != {}


def test_a_changed_notebook_is_named_and_kept(tmp_path):
    first, second, *_ = copy_notebooks(tmp_path)
    first.unlink()
    second.write_text("my answers")
    with pytest.raises(sa.FileError, match=f"own version of {second.name}, so nothing was written"):
        copy_notebooks(tmp_path)
    assert second.read_text() == "my answers" and not first.exists()


def test_a_file_in_the_folders_place_gets_a_sentence(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(sa.FileError, match="Cannot make the folder"):
        copy_notebooks(tmp_path / "taken")


def test_the_notebooks_are_found_where_a_wheel_puts_them(tmp_path):
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]["targets"]["wheel"]
    site = tmp_path / "site"
    shutil.copytree(ROOT / "stochalloc", site / "stochalloc")
    shutil.copytree(ROOT / "notebooks", site / wheel["force-include"]["notebooks"])
    code = "import stochalloc.course as c; assert 'site' in c.__file__; c.copy_notebooks('../mine')"
    subprocess.run([sys.executable, "-c", code], cwd=site, check=True)
    assert contents(tmp_path / "mine") == contents(ROOT / "notebooks")
