"""New bounds for every activity at once."""

import stochalloc as sa


def bounds(project):
    return [(activity.lower, activity.upper) for activity in project.activities]


def test_nothing_is_crashed_past_its_crash_time():
    project = sa.example("crashing")
    wider = project.replace(upper=2.5)
    assert wider.critical_path_length({activity.id: activity.upper for activity in wider.activities}) == 15
    assert max(bounds(project.replace(upper=1.5))) == (1, 1.5)


def test_what_is_held_stays_held():
    project = sa.Project([sa.Activity("cure", work=7, upper=1), sa.Activity("dig", work=3)])
    assert bounds(project.replace(upper=1.5)) == [(1, 1), (1, 1.5)]
    assert bounds(project.replace(lower=2, upper=5)) == [(1, 1), (2, 5)]
    assert bounds(project.replace(upper=1).replace(upper=2)) == [(1, 2), (1, 2)]
