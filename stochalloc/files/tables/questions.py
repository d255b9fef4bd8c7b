"""A column that looks as if it bears on time or cost is either used or asked about."""

import re
from collections.abc import Collection

from .quantities import is_money, unit_in, unit_of
from .references import has_value
from .table import ColumnError, Table
from .vocabulary import CRASH_COSTS, CRASH_TIMES, DURATIONS, MONEY, PERCENTILES, SPREADS, THREE_POINTS, role_of


def check_complete(table: Table, given: Collection[str]) -> None:
    """Ask about a column that lacks its partner, and about one that seems to matter but has found no use."""
    if table.has("from") != table.has("to"):
        raise ColumnError("a column for from or to is missing; they go together.")
    needs = [
        (("optimistic", "most_likely"), ("pessimistic",)),
        (("pessimistic", "most_likely"), ("optimistic",)),
        (CRASH_COSTS, CRASH_TIMES),
        ((*CRASH_TIMES, *SPREADS), DURATIONS),
    ]
    for roles, partners in needs:
        if table.has(*roles) and not table.has(*partners):
            columns = table.columns(*roles)
            spare = table.numbers("", "duration")[:1]
            question = f"a column for {partners[0]} is missing, to go with {table.titles(columns)}"
            raise table.doubt(
                f"{question}; name it, or give the others the role ignore", columns, dict.fromkeys(spare, partners[0])
            )
    if table.has("cost_per_unit") and table.has("crash_cost_per_unit") and "crash_cost_per_unit" not in given:
        columns = table.columns("crash_cost_per_unit")
        question = f"{table.titles(columns)} could price each unit of time saved, or each one worked when crashed"
        raise table.doubt(question, columns, dict.fromkeys(columns, "crash_cost_per_unit"))
    if table.has("low_percentile", "high_percentile") and len(table.columns(*PERCENTILES)) < 2:
        columns = table.columns(*PERCENTILES)
        raise table.doubt(f"{table.titles(columns)} is one percentile, and a law needs two", columns, {})
    if table.has("resource") and (stray := table.columns(*(set(MONEY) - {"normal_cost"}), *CRASH_TIMES)):
        question = f"{table.titles(stray)} cannot be used with resource levels; give it the role ignore"
        raise table.doubt(question, stray, {})
    _check_rates(table, given)
    if unused := [column for column in table.free() if _matters(table, column, given)]:
        question = f"{table.titles(unused)} seems to bear on time or cost; give it a role, or the role ignore"
        raise table.doubt(question, unused, {})


def _check_rates(table: Table, given: Collection[str]) -> None:
    """Crashing has a price if any column could be one, and a price is for the durations' own unit of time."""
    if table.has(*CRASH_TIMES) and not table.has(*CRASH_COSTS) and set(given).isdisjoint(CRASH_COSTS):
        saved = table.total(table.columns(*CRASH_TIMES)[0])
        if spare := [column for column in table.numbers("") if table.total(column) > 3 * saved]:
            question = f"{table.titles(spare)} could be the price of crashing; give it a role, or the role ignore"
            raise table.doubt(question, spare, {spare[-1]: "crash_cost_per_unit"})
    own = unit_in(table.heading(table.column(*DURATIONS)))
    for column in table.columns(*{"cost_per_unit", "crash_cost_per_unit"} - set(given)):
        per = re.search(r"(?:/|per ) ?(\w+)", table.heading(column).lower())
        unit = unit_of(per[1]) if per else ""
        if own and unit and unit != own:
            question = f"{table.title(column)} is a price for {unit}, but the durations are in {own}"
            raise table.doubt(f"{question}. Convert it, or give it its role to take it as it is", [column], {})


def _matters(table: Table, column: int, given: Collection[str]) -> bool:
    hint = role_of(table.heading(column))
    if (hint and hint.role in given) or not table.is_numeric(column) or not table.total(column):
        return False
    if any(table.cells(column) == table.cells(other) for other in table.roles):
        return False
    if hint is None:  # then its cells may still say what it is
        cells = list(filter(has_value, table.cells(column)))
        has_units = all(unit_of(re.sub(r"^[\d.,]+", "", cell)) for cell in cells)
        return bool(table.heading(column)) and (has_units or all(map(is_money, cells))) and not table.has(*CRASH_COSTS)
    if hint.role in ("normal_cost", "cost"):
        return not table.has(*MONEY, "cost") or not table.has(*CRASH_COSTS)
    if hint.role == "duration":  # beside estimates or crash times, it is the expected time or the time that is saved
        is_worked_out = table.has("most_likely", "median", *CRASH_TIMES) or "duration" in given
        return hint.sureness > 0 and not is_worked_out
    return hint.role == "spread" and not table.has(*THREE_POINTS, *PERCENTILES, *SPREADS)
