"""The tables of risks and of correlations."""

from itertools import count

from ...files.tables import risks
from ...files.tables.cells import listed
from ...model.project import Project
from .grid import Grid, Row


class RiskEditor(Grid):
    field = "risks"
    noun = "a risk"
    headers = risks.RISK_ROLES

    def written(self, project: Project) -> tuple[list[str], list[list[str]]]:
        return risks.risk_rows(project.risks)

    def applied(self, project: Project, roles: list[str], rows: list[list[str]]) -> Project:
        return project.replace(risks=risks.risks_from_rows(roles, rows, project))

    def new_row(self) -> Row:
        taken = {row["id"] for row in self.rows}
        name = next(name for number in count(1) if (name := f"R{number}") not in taken)
        return {
            "id": name,
            "probability": "0.1",
            "activities": listed(_first(self._session.last_good, 1)),
            "delay": "5",
        }


class CorrelationEditor(Grid):
    field = "correlations"
    noun = "a group"
    headers = risks.CORRELATION_ROLES

    def written(self, project: Project) -> tuple[list[str], list[list[str]]]:
        return risks.correlation_rows(project.correlations)

    def applied(self, project: Project, roles: list[str], rows: list[list[str]]) -> Project:
        return project.replace(correlations=risks.correlations_from_rows(roles, rows, project))

    def new_row(self) -> Row:
        return {"activities": listed(_first(self._session.last_good, 2)), "rank": "0.5"}


def _first(project: Project, how_many: int) -> list[str]:
    return [activity.id for activity in project.activities if not activity.is_milestone][:how_many]
