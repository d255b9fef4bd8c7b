"""What goes wrong with a file gets a sentence, and text that is exported stays text."""

import csv
import io
import stat

import pytest

import stochalloc as sa
from stochalloc.exporting import exported
from tests.support import series


@pytest.mark.parametrize("ending", [".csv", ".json", ".xlsx", ".xml", ".xer", ".gan", ".sm", ".rcp"])
def test_an_empty_file(ending, tmp_path):
    path = tmp_path / f"plan{ending}"
    path.touch()
    with pytest.raises(sa.FileError, match=f"plan{ending}: the file is empty"):
        sa.load(path)


def test_a_table_of_25_megabytes(tmp_path):
    (tmp_path / "big.csv").write_bytes(b"A,1\n" * 6_250_000)
    with pytest.raises(sa.TooLargeError, match=r"big.csv: the file is larger than the limit of 20 MB"):
        sa.load(tmp_path / "big.csv")


def save(path):
    sa.save(series(2), path.with_suffix(".json"))


def export(path):
    sa.export(sa.schedule(series(2)), path)


@pytest.mark.parametrize(("write", "name"), [(save, "plan.json"), (export, "plan.csv"), (export, "plan.xlsx")])
def test_a_read_only_file_is_kept(write, name, tmp_path):
    path = tmp_path / name
    path.write_text("mine")
    path.chmod(stat.S_IRUSR)
    with pytest.raises(sa.FileError, match="it is read-only"):
        write(path)
    assert path.read_text() == "mine"


@pytest.mark.parametrize("target", ["os.fsync", "zipfile.ZipFile.write"])
def test_a_full_disk(target, tmp_path, monkeypatch):
    """A workbook's sheets pass through temporary files, so the disk can fill before the workbook is written."""

    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(target, full)
    with pytest.raises(sa.FileError, match="No space left"):
        export(tmp_path / "plan.xlsx")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("name", ["x\r=1+1", "x\n=1+1", "x;=1+1", "x\t@SUM(A1)", " =1+1", "\r=1+1"])
def test_no_way_of_splitting_a_csv_finds_a_formula(name, delimiter):
    text = exported(sa.evaluate(sa.Project([sa.Activity(name, name=name, work=2)]), {}), ".csv").decode("utf-8-sig")
    for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_NONE):
        rows = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, quoting=quoting)
        assert not [cell for row in rows for cell in row if cell.lstrip(' "').startswith(("=", "@"))]
    assert len(list(csv.reader(io.StringIO(text, newline="")))) == 2
