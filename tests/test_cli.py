import json
import os
import socket
import subprocess
import sys

import pytest

import stochalloc as sa
from stochalloc.cli import main


def figures(capsys, line):
    assert main([*line.split(), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_analyze(capsys):
    found = figures(capsys, "analyze three_activities")
    assert (found["engine"], found["states"], found["standard_error"]) == ("exact", 6, None)
    assert (found["mean"], found["expected_tardiness"]) == pytest.approx((21.22471211, 13.5448177))
    assert figures(capsys, "analyze time_cost_1")["on_time_probability"] is None
    assert figures(capsys, "analyze house --engine simulation")["standard_error"] > 0


@pytest.mark.parametrize(
    ("line", "objective"),
    [
        ("three_activities --lateness expected", 64.41668224),
        ("three_activities --lateness-cost 30 --lower 0.5 --upper 2", 136.9421102),
        ("three_activities --total-resource 3.9", 62.90564394),
        ("time_cost_1 --method euler --steps 10 --dt 5", 29.60224),
        ("levels_series --total-resource 8 --method decompose", 63 / 64),
        ("branching_nine --method adaptive", 0.800368),
    ],
)
def test_solve(capsys, line, objective):
    assert figures(capsys, f"solve {line}")["objective"] == pytest.approx(objective)


def test_tables_columns_and_outputs(capsys, tmp_path):
    (table := tmp_path / "t.csv").write_text("k,q,u,v\nA,-,2,5\nB,A,3,4\n")
    assert main(["solve", str(table), "--column", "duration=v", "--output", str(tmp_path / "out.csv")]) == 0
    assert "Expected total cost" in capsys.readouterr().out and (tmp_path / "out.csv").read_text().count("\n") == 3
    assert main(["solve", str(table), "--column", "duration=v", "--output", str(table)]) == 2
    assert "would replace" in capsys.readouterr().err and table.read_text().startswith("k,q")


def test_an_output_never_replaces_the_risk_register(capsys, tmp_path):
    table = tmp_path / "plan.csv"
    table.write_text("Task,Days,After\nA,2,-\nB,3,A\n")
    register = tmp_path / "risks.csv"
    register.write_text("id,probability,activities,delay\nrain,0.5,A,3\n")
    assert main(["schedule", str(table), "--risks", str(register), "--output", str(register)]) == 2
    assert "would replace the risk register" in capsys.readouterr().err
    assert register.read_text().startswith("id,probability")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve missing.json", "Cannot read missing.json"),
        ("solve hous", "Did you mean 'house'"),
        ("solve house --lower 4", "crossed"),
        ("solve house --due-date nan", "NaN"),
        ("solve house --method enumerate", "convex"),
        ("solve house --output plan.pdf", ".xlsx"),
        ("solve levels_series --total-resource 4", "minimum of 5"),
        ("solve levels_series --upper 4", "does not apply"),
        ("analyze house --engine exact --max-states 5", "states"),
        ("serve --port 70000", "0 to 65535"),
        ("schedule house --due-date 2027-01-01", "needs a calendar"),
        ("schedule house --start soon", "--start"),
        ("schedule branching_nine", "path_analysis"),
    ],
)
def test_errors_name_their_cause_and_exit_2(capsys, line, words):
    assert main(line.split()) == 2
    printed = capsys.readouterr()
    assert words in printed.err and not printed.out


def test_a_port_in_use_is_a_plain_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = ["stochalloc", "serve", "--address", "127.0.0.1", "--port", str(taken.getsockname()[1])]
        ended = subprocess.run([sys.executable, "-m", *command], capture_output=True, text=True, timeout=120)
    assert ended.returncode == 2 and "Choose another --port" in ended.stderr and "Traceback" not in ended.stderr


def test_names_cannot_drive_the_terminal(capsys, tmp_path):
    sa.save(sa.Project([sa.Activity("\x1b[2J", work=1)]), path := tmp_path / "p.json")
    assert main(["analyze", str(path)]) == 0 and "\x1b" not in capsys.readouterr().out


def test_schedule(capsys):
    found = figures(capsys, "schedule pert --start 2027-03-01 --due-date 2027-03-30")
    assert (found["length"], found["finish"], found["stored_finish"]) == (21, "2027-03-29", None)
    assert found["activities"]["F"]["slack"] == pytest.approx(12)
    assert found["pert"]["on_time_probability"] == pytest.approx(0.65445, abs=1e-5)


def test_a_new_start_keeps_the_holidays(capsys):
    assert figures(capsys, "schedule library_fit_out --start 2027-03-02")["finish"] == "2027-07-22"


def test_analyze_gives_dates_and_risks(capsys):
    found = figures(capsys, "analyze library_fit_out")
    assert found["finish_dates"]["80"] == "2027-08-11" and set(found["risks"]) == {"asbestos", "permit", "trades"}
    assert figures(capsys, "analyze house")["finish_dates"] is None


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_gets_a_sentence():
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "stochalloc", "schedule", "house"]
        run = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (run.returncode, run.stderr) == (2, "stochalloc: cannot write the result: No space left on device.\n")


def test_scheduling_a_table_imports_no_engines(tmp_path):
    (table := tmp_path / "table.csv").write_text("id,duration,after\nA,3,\nB,4,A\n")
    heavy = {"numba", "networkx", "scipy.special", "panel"}
    code = f"import sys, stochalloc.cli; stochalloc.cli.main(sys.argv[1:]); print(sys.modules.keys() & {heavy})"
    printed = subprocess.check_output([sys.executable, "-c", code, "schedule", table], text=True)
    assert printed.splitlines()[-1] == "set()" and "7" in printed


def test_help_imports_no_numerics():
    code = "import sys, stochalloc.cli; stochalloc.cli._parser(['--help']); print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
