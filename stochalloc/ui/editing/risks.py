"""The tables of risks and of correlations."""

from itertools import count, cycle, islice

from ...files.tables import risks
from ...model.caching import cached_property
from ...model.correlations import Correlation
from ...model.errors import ProjectError, StochallocError
from ...model.project import Project
from ...model.risks import Risk
from ..state.state import Place
from .table import Row, Table, Typed, TypedRecord, by_role

_SIZES = ("factor", "delay")


class RiskTable(Table):
    field = "risks"
    noun = "a risk"
    headers = risks.RISK_ROLES

    def rows_of(self, position: int) -> list[Row]:
        roles, (cells,) = risks.risk_rows([self.items[position]])
        return [Row(position, dict(zip(roles, cells)))]

    def changed(self, position: int, typed: Typed) -> Risk:
        """A factor that is typed takes the place of a delay, and the other way round."""
        new = by_role(typed)
        cells = self.rows_of(position)[0].cells
        if any(new.get(role) for role in _SIZES):
            cells |= dict.fromkeys(_SIZES, "")
        record = TypedRecord(position + 1, cells | new)
        with record.at("id"):
            if not record["id"]:
                raise ProjectError("a risk needs an id.")
        return self._register.risks([record])[0]

    def new_items(self, position: int, count: int, follows: bool) -> list[Risk]:
        names = _free_ids({risk.id for risk in self.items}, count)
        return [Risk(name, 0, _first(self.project, 1), delay=0) for name in names]

    def blamed(self, error: StochallocError, typed: Typed) -> list[Place]:
        roles = {"risks": ("id",), "factor": _SIZES}.get(error.field or "", ())
        return [place for place in typed if place.role in roles] or super().blamed(error, typed)

    @cached_property
    def _register(self) -> risks.Register:
        return risks.Register(self.project, self.read)


class CorrelationTable(Table):
    field = "correlations"
    noun = "a group"
    headers = risks.CORRELATION_ROLES

    def rows_of(self, position: int) -> list[Row]:
        roles, (cells,) = risks.correlation_rows([self.items[position]])
        return [Row(position, dict(zip(roles, cells)))]

    def changed(self, position: int, typed: Typed) -> Correlation:
        record = TypedRecord(position + 1, self.rows_of(position)[0].cells | by_role(typed))
        if not any(record.cells.values()):
            raise ProjectError("a group needs its activities and its rank. To remove it, delete its row.")
        return risks.Register(self.project, self.read).correlations([record])[0]

    def new_items(self, position: int, count: int, follows: bool) -> list[Correlation]:
        """Each is of two activities, which if possible are in no group yet."""
        grouped = {id for group in self.items for id in group.activities}
        ids = cycle(sorted(_first(self.project, len(self.project.ids)), key=grouped.__contains__))
        return [Correlation([next(ids), next(ids)], 0) for _ in range(count)]


def _free_ids(taken: set[str], how_many: int) -> list[str]:
    return list(islice((name for number in count(1) if (name := f"R{number}") not in taken), how_many))


def _first(project: Project, how_many: int) -> list[str]:
    real = [activity.id for activity in project.activities if not activity.is_milestone]
    return (real or list(project.ids))[:how_many]
