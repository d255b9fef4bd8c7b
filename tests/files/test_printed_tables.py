import warnings

import pandas as pd
import pytest

import stochalloc as sa


@pytest.mark.parametrize("name", sa.EXAMPLES)
def test_a_projects_table_is_read_back_with_the_same_times_and_costs(name, tmp_path):
    project = sa.example(name)
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        sa.export(project, tmp_path / "table.csv")
    assert bool(said) == bool(project.risks or project.capacities or project.calendar or project.status_date)
    again = project.replace(activities=sa.load(tmp_path / "table.csv").activities)
    for x in (project.model.lowest, project.model.highest):
        assert again.model.mean_durations(x) == pytest.approx(project.model.mean_durations(x))
        assert again.model.direct_costs(x) == pytest.approx(project.model.direct_costs(x))
    assert set(again.to_networkx().edges) == set(project.to_networkx().edges)


def test_a_crashing_problem_has_a_textbooks_columns(tmp_path):
    sa.export(sa.example("crashing"), tmp_path / "table.csv")
    assert {"Normal duration", "Crash duration", "Normal cost", "Crash cost"} < set(pd.read_csv(tmp_path / "table.csv"))


def test_latex_keeps_text_as_text_and_numbers_as_numbers(tmp_path):
    table = pd.DataFrame({"a_b": [r"\input{x} & 5%", "[1]\n$~"], "n": [-1.5, 2.5e-9], "gap": [None, 1234567.0]})
    sa.export(table, tmp_path / "table.tex")
    assert (tmp_path / "table.tex").read_text().splitlines()[1:] == [
        r"\begin{tabular}{lrr}",
        r"\toprule",
        r"a\_b & n & gap \\",
        r"\midrule",
        r"\textbackslash{}input\{x\} \& 5\% & $-1.5$ &  \\",
        r"{[}1{]} \$\textasciitilde{} & $2.5 \times 10^{-9}$ & 1234567 \\",
        r"\bottomrule",
        r"\end{tabular}",
    ]
