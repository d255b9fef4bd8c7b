"""The bundled projects, each an ordinary project file in this folder."""

from functools import cache
from importlib.resources import files

from ..files import project_file
from ..model.errors import located
from ..model.project import Project
from ..model.values import choice

EXAMPLES = (
    "three_activities",
    "search_stalls",
    "seventeen_states",
    "house",
    "pert",
    "crashing",
    "library_fit_out",
    "time_cost_1",
    "time_cost_2",
    "time_cost_3",
    "levels_series",
    "levels_parallel",
    "levels_bridge",
    "levels_reducible",
    "levels_twelve",
    "levels_priced",
    "branching_nine",
    "branching_greedy",
    "shared_crane",
    "shared_anomaly",
    "under_way",
)


def example(name: str) -> Project:
    """A bundled project; `EXAMPLES` lists the names.

    Parameters
    ----------
    name : str
        Such as "three_activities", "pert" or "crashing".

    Examples
    --------
    >>> example("three_activities").ids
    ('1', '2', '3')
    """
    with located(place="The example"):
        return _read(choice(name, EXAMPLES))


@cache
def _read(name: str) -> Project:
    return project_file.parse((files(__name__) / f"{name}.json").read_text(encoding="utf-8"))
