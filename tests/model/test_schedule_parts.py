"""Links, the calendar, correlations and the uncertainty, as the model holds them."""

import datetime
import json
import pickle

import numpy as np
import pytest
from scipy.optimize import linprog

import stochalloc as sa
from stochalloc.files import project_file


def random_linked(seed):
    rng = np.random.default_rng(seed)
    activities = []
    for i in range(8):
        lags = [0, 2.5, -1, "40%", "-130%"]
        sources = rng.integers(i, size=rng.integers(3)) if i else []
        links = [sa.Link(j, str(rng.choice(["FS", "SS", "FF", "SF"])), lags[rng.integers(5)]) for j in sources]
        activities.append(sa.Activity(i, links, work=rng.uniform(1, 9), not_before=float(rng.choice([0, 0, 4]))))
    return sa.Project([activities[i] for i in rng.permutation(8)])


@pytest.mark.parametrize("seed", range(15))
def test_both_passes_match_a_linear_programme(seed):
    project = random_linked(seed)
    durations = np.array([activity.work.mean() for activity in project.activities])
    rows, limits = [], []
    for target, activity in enumerate(project.activities):
        for link in activity.links:
            source = project.ids.index(link.id)
            lag = durations[source] * float(link.lag[:-1]) / 100 if isinstance(link.lag, str) else link.lag
            rows.append(np.eye(8)[source] - np.eye(8)[target])
            limits.append(durations[target] * link.type.endswith("F") - durations[source] * (link.type[0] == "F") - lag)
    early = linprog(np.ones(8), rows, limits, bounds=[(a.not_before, None) for a in project.activities]).x
    end = (early + durations).max()
    late = linprog(-np.ones(8), rows, limits, bounds=[(None, end - duration) for duration in durations]).x
    assert project.critical_path_length() == pytest.approx(end)
    assert project.model.precedence.early_starts(durations) == pytest.approx(early)
    assert project.model.precedence.late_starts(durations, end) == pytest.approx(late)


@pytest.mark.parametrize("seed", range(15))
def test_only_a_backward_activity_can_shorten_the_project_by_growing(seed):
    precedence = random_linked(seed).model.precedence
    for durations in np.random.default_rng(seed).uniform(0, 9, (10, 8)):
        longer = durations + 3 * ~precedence.backward
        assert precedence.length(longer) >= precedence.length(durations) - 1e-12


def test_a_plain_link_is_just_its_id():
    given = [sa.Link("a"), {"id": "b", "type": "fs", "lag": "0%"}, {"id": "a", "type": "SS"}, "a"]
    assert sa.Activity("c", given, work=1).predecessors == ("a", "b", sa.Link("a", "SS"))


@pytest.mark.parametrize(
    ("link", "words"),
    [({"id": "a", "type": "FX"}, "FS, SS"), ({"id": "a", "lags": 1}, "'lag'"), ({"id": "a", "lag": "2d"}, "percent")],
)
def test_bad_links(link, words):
    with pytest.raises(sa.ProjectError, match=f"Activity 'c', predecessors.*{words}"):
        sa.Activity("c", [link], work=1)


def test_the_calendar_agrees_with_counting_days():
    calendar = sa.Calendar("2027-02-27", ["Sun", "monday", "Tue", "Thu"], ["2027-03-09", "2027-03-10"])
    days = [datetime.date(2027, 2, 27) + datetime.timedelta(k) for k in range(40)]
    worked = [day for day in days if day.weekday() in (6, 0, 1, 3) and day != datetime.date(2027, 3, 9)]
    for k, day in enumerate(worked):
        assert calendar.start_date(k) == calendar.finish_date(k + 0.5) == calendar.finish_date(k + 1 + 1e-12) == day
    assert [calendar.end_of(day) for day in days] == [sum(other <= day for other in worked) for day in days]


def test_a_due_date_may_be_a_date():
    project = sa.Project([sa.Activity("a", work=1)], due_date="2027-03-07", calendar={"start": "2027-03-01"})
    assert project.due_date == 5 and project.replace(due_date=datetime.date(2027, 3, 8)).due_date == 6
    with pytest.raises(sa.ProjectError, match="needs a calendar"):
        project.replace(calendar=None, due_date="2027-03-08")
    with pytest.raises(sa.ProjectError, match="before the project starts"):
        project.replace(due_date="2026-03-08")


def correlated(*groups):
    activities = [sa.Activity(name, work=1) for name in "abcde"]
    return sa.Project(activities, correlations=[sa.Correlation(list(names), rank) for names, rank in groups])


@pytest.mark.parametrize(
    "groups",
    [[("abc", -0.6)], [("ab", 0.9), ("bc", 0.9), ("de", 0.2)], [("abc", 0.5), ("bc", 0.4)]],
)
def test_impossible_correlations_name_their_groups(groups):
    with pytest.raises(sa.ProjectError, match=r"\(a, b.*impossible") as caught:
        correlated(*groups)
    assert "(d, e)" not in str(caught.value)


def test_correlations_are_accepted_exactly_when_their_matrix_is_possible():
    rng = np.random.default_rng(0)
    verdicts = []
    for ranks in rng.uniform(-0.8, 0.95, (60, 3)):
        groups = list(zip(["abc", "cd", "de"], ranks))
        matrix = np.zeros((5, 5))
        for names, rank in groups:
            members = ["abcde".index(name) for name in names]
            matrix[np.ix_(members, members)] = 2 * np.sin(np.pi * rank / 6)
        np.fill_diagonal(matrix, 1)
        verdicts.append(np.linalg.eigvalsh(matrix).min() > 0)
        if verdicts[-1]:
            assert correlated(*groups).model.copula
        else:
            with pytest.raises(sa.ProjectError):
                correlated(*groups)
    assert 10 < sum(verdicts) < 50


def test_only_single_numbers_follow_the_uncertainty():
    durations = [{"work": 6}, {"mean_duration": "6"}, {"work": "exponential(6)"}, {"work": 6, "phases": 2}]
    durations += [{"work": 6, "uncertainty": "none"}]
    project = sa.Project([sa.Activity(i, **given) for i, given in enumerate(durations)], uncertainty="uniform(1, 2)")
    x = project.model.as_entered()
    assert project.model.mean_durations(x).tolist() == project.model.direct_costs(x).tolist() == [9, 9, 6, 6, 6]
    assert project.model.planned_durations(x).tolist() == [6] * 5
    assert sa.loads(project_file.write(project), "p.json") == project == pickle.loads(pickle.dumps(project))


def test_a_number_equals_its_exponential_law_only_under_the_default_uncertainty():
    number, law = (sa.Project([sa.Activity("a", work=work)]) for work in (5, "exponential(5)"))
    assert number == law and number.replace(uncertainty="none") != law.replace(uncertainty="none")


@pytest.mark.parametrize(
    ("changes", "version"),
    [
        ({}, 1),
        ({"uncertainty": "erlang(1, 1)", "confidence": 0.9, "indirect_cost": 0}, 1),
        ({"uncertainty": None}, 2),
        ({"objective": "on-time"}, 2),
        ({"budget": 100}, 2),
        ({"risks": [sa.Risk("r", 0.5, ["1"], delay="exponential(2)"), sa.Risk("s", 1, ["2"], factor=2)]}, 2),
    ],
)
def test_the_oldest_format_that_holds_a_project_is_saved(changes, version):
    project = sa.example("three_activities").replace(**changes)
    text = project_file.write(project)
    assert json.loads(text)["version"] == version and sa.loads(text, "p.json") == project
