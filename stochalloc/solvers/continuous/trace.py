"""The steps of a search over a continuous allocation, kept as data."""

from dataclasses import asdict, dataclass, fields

import pandas as pd


@dataclass(frozen=True)
class Probe:
    """The cost with one activity moved by `step`. It is not `allowed` when a bound leaves no room that way."""

    activity: str
    step: float
    cost: float
    change: float
    allowed: bool


@dataclass(frozen=True)
class Bracket:
    """One row of a line search: the interval, and the cost at its two inner points."""

    low: float
    high: float
    left: float
    left_cost: float
    right: float
    right_cost: float

    @property
    def best(self) -> tuple[float, float]:
        """The better inner point and its cost."""
        return (self.left, self.left_cost) if self.left_cost < self.right_cost else (self.right, self.right_cost)


@dataclass(frozen=True)
class Round:
    """Where a round starts. The Fibonacci search also keeps its probes, the activity it chose and its brackets."""

    start: tuple[float, ...]
    cost: float
    probes: tuple[Probe, ...] = ()
    activity: str | None = None
    brackets: tuple[Bracket, ...] = ()

    def probe_table(self) -> pd.DataFrame:
        """As the paper's Table 2."""
        return pd.DataFrame(map(asdict, self.probes), columns=[field.name for field in fields(Probe)])

    def bracket_table(self) -> pd.DataFrame:
        """As the paper's Table 3."""
        table = pd.DataFrame(map(asdict, self.brackets), columns=[field.name for field in fields(Bracket)])
        return table.assign(width=table.high - table.low)


@dataclass(frozen=True)
class SearchTrace:
    """Every round of a search, and where it ended. Allocations are in the order of `ids`."""

    ids: tuple[str, ...]
    rounds: tuple[Round, ...]
    end: tuple[float, ...]
    cost: float

    def path(self) -> pd.DataFrame:
        """The allocation at the start of each round, and at the end."""
        return pd.DataFrame([*(r.start for r in self.rounds), self.end], columns=list(self.ids))

    def costs(self) -> list[float]:
        """The objective along that path."""
        return [*(r.cost for r in self.rounds), self.cost]
