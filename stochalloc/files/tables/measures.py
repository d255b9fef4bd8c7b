"""The columns of times and costs, from how their numbers compare row by row."""

from collections.abc import Collection
from itertools import pairwise, permutations

from .dates import is_date
from .quantities import is_amount, is_money, spells_unit
from .table import Table
from .vocabulary import CRASH_COSTS, CRASH_TIMES, DURATIONS, MONEY, PERCENTILES, SPREADS, THREE_POINTS, family_in, plain

_WIDEST = 6  # the most that pessimistic times plausibly come to, as a multiple of the likely ones


def infer_measures(table: Table, given: Collection[str]) -> None:
    """`given` are the roles that the user has spoken of."""

    def is_open(role: str) -> bool:
        return role not in given and not table.has(role)

    for column in table.free():
        if is_open("unit") and _holds_units(table.cells(column)):
            table.roles[column] = "unit"
        elif is_open("family") and all(map(family_in, filter(None, table.cells(column)))):
            table.roles[column] = "family"
        elif is_open("uncertainty") and table.hint(column) == "spread" and _holds_ranges(table.cells(column)):
            table.roles[column] = "uncertainty"
    if not set(given) & {"lower", "upper", *THREE_POINTS} and _bound_the_duration(table):
        table.rename("lower", "optimistic")
        table.rename("upper", "pessimistic")
    _find_costs(table, given)
    if not table.has(*CRASH_TIMES) and not set(given) & set(CRASH_TIMES):
        _find_crashing(table, given)
    if not set(given) & {"duration", *THREE_POINTS}:
        _find_three_points(table)
    _settle_estimates(table, given)
    if not table.has(*DURATIONS):
        _find_duration(table, given)


def _is_ruled_out(table: Table, given: Collection[str], role: str) -> bool:
    """Whether the user has said that no column has this role."""
    return role in given and not table.has(role)


def _holds_units(cells: list[str]) -> bool:
    """Single letters count only if every row has h, d or w."""
    return set(cells) <= set("hdw") or all(spells_unit(cell) for cell in cells if cell)


def _holds_ranges(cells: list[str]) -> bool:
    return all(cell.endswith("%") and not is_amount(cell) for cell in cells if cell)


def _bound_the_duration(table: Table) -> bool:
    """Whether "Lower" and "Upper" vary and hold the duration between them, as bounds on the resource would not."""
    lower, upper = table.column("lower"), table.column("upper")
    if lower is None or upper is None or {"phases", "mean duration"} & set(map(plain, table.header)):
        return False
    middles = table.columns("duration", "most_likely")[:1] or table.numbers("")[:1]
    if not middles:
        return not table.has(*DURATIONS)
    do_vary = len(set(table.cells(lower))) > 1 and len(set(table.cells(upper))) > 1
    return do_vary and _ascend(table, lower, *middles, upper)


def _ascend(table: Table, *columns: int) -> bool:
    """Whether the columns never fall from one to the next in any row, and rise in some."""
    rows = [row for row in zip(*map(table.values, columns)) if None not in row]
    if 2 * len(rows) < len(table.sample):
        return False
    pairs = [pair for row in rows for pair in pairwise(row)]
    return all(a <= b for a, b in pairs) and any(a < b for a, b in pairs)  # type: ignore[operator]


def _find_costs(table: Table, given: Collection[str]) -> None:
    """Of two costs, the one that is never lower is the cost when crashed."""
    if set(given) & set(MONEY) or table.has("cost", "resource"):
        return
    priced = [column for column in table.numbers("") if any(map(is_money, table.cells(column)))]
    costs = sorted([*table.columns("normal_cost"), *table.numbers("normal_cost", "cost"), *priced])
    costs = [column for column in costs if table.total(column)] or costs[:1]
    if len(costs) == 1:
        table.roles[costs[0]] = "normal_cost"
    elif len(costs) == 2 and not table.has(*CRASH_COSTS):
        for normal, crashed in permutations(costs):
            if _ascend(table, normal, crashed):
                table.roles |= {normal: "normal_cost", crashed: "crash_cost"}


def _find_crashing(table: Table, given: Collection[str]) -> None:
    """With a cost of crashing, the time that is never longer than the normal one is the crashed time."""
    if not table.has(*MONEY) and not table.has(*THREE_POINTS):
        _find_unnamed_crashing(table)
    if not table.has(*CRASH_COSTS):
        return
    if not table.has("most_likely") and not set(given) & set(THREE_POINTS):  # "Min" and "Max" are then its two ends
        table.rename("optimistic", "crash_duration")
        table.rename("pessimistic", "duration")
    if "min_duration" not in given:
        table.rename("min_duration", "crash_duration")
    times = [*table.columns("duration"), *(table.numbers("duration", "optimistic") or table.numbers(""))]
    pairs = [(short, long) for short, long in permutations(times, 2) if _ascend(table, short, long)]
    pairs = [(short, long) for short, long in pairs if table.column("duration") in (None, long)]
    if len(pairs) == 1 and not table.has("crash_duration") and not _is_ruled_out(table, given, "duration"):
        table.roles |= dict(zip(pairs[0], ("crash_duration", "duration")))


def _find_unnamed_crashing(table: Table) -> None:
    """Two times that fall and two far larger numbers that rise, each pair from left to right."""
    numbers = sorted([*table.columns("duration"), *table.numbers("", "duration")], key=table.total)
    if len(numbers) != 4 or table.column("duration") not in (None, numbers[1]):
        return
    crashed, normal, cheap, dear = numbers
    is_in_order = normal < crashed and cheap < dear and _ascend(table, crashed, normal) and _ascend(table, cheap, dear)
    if is_in_order and table.total(cheap) > 2 * table.total(normal):
        table.roles |= dict(zip(numbers, ("crash_duration", "duration", "normal_cost", "crash_cost")))


def _find_three_points(table: Table) -> None:
    """Three columns that ascend in every row, among them any that a header has named."""
    named = {role: column for column, role in table.roles.items() if role in THREE_POINTS}
    if len(named) == 3 or table.has(*PERCENTILES, *CRASH_TIMES, "resource", "mean_duration"):
        return
    others = [*table.numbers("", "duration"), *table.columns("duration", "min_duration")]
    trios = []
    for trio in permutations([*named.values(), *others], 3):
        roles = dict(zip(THREE_POINTS, trio))
        if named.items() <= roles.items() and _are_estimates(table, *trio, is_named=bool(named)):
            trios.append(trio)
    if not trios:
        return
    best = min(trios, key=_untidiness)
    guess = dict(zip(best, THREE_POINTS))
    is_adjacent = max(guess) - min(guess) == 2
    duration = table.column("duration")
    is_sure = bool(named) or (is_adjacent and (duration is None or len(table.sample) > 3))
    if not is_sure:
        columns = sorted(guess)
        raise table.doubt(f"{table.titles(columns)} could be three estimates of the duration", columns, guess)
    table.roles |= guess


def _untidiness(trio: tuple[int, ...]) -> tuple[int, bool, int]:
    """Estimates mostly stand side by side, in order, and before what is worked out from them."""
    return max(trio) - min(trio), list(trio) != sorted(trio), min(trio)


def _are_estimates(table: Table, low: int, middle: int, high: int, *, is_named: bool) -> bool:
    if not _ascend(table, low, middle, high):
        return False
    if is_named:
        return True
    if table.roles.get(low) == "duration" or table.roles.get(high) == "duration":
        return False
    likely = table.total(middle)
    return table.total(high) <= _WIDEST * likely and likely <= _WIDEST * table.total(low)


def _settle_estimates(table: Table, given: Collection[str]) -> None:
    """The richest description of the durations wins, and what follows from it is left out."""
    if table.has("optimistic") and table.has("pessimistic") and "most_likely" not in given:
        table.rename("median", "most_likely")
        table.rename("duration", "most_likely")
    if table.has("low_percentile", "high_percentile"):
        table.rename("most_likely", "median")
        table.rename("duration", "median")
    elif not table.has("optimistic", "pessimistic") and "most_likely" not in given:
        table.rename("most_likely", "duration")
        table.rename("median", "duration")
    worked_out = ["variance"] if table.has("standard_deviation") else []
    if table.has("optimistic", "low_percentile", "high_percentile"):
        worked_out = ["duration", *SPREADS] if table.has("most_likely", "median") else []
    if table.has("crash_cost") and table.has("normal_cost"):
        worked_out += ["extra_cost", "crash_cost_per_unit"]
    if table.has("normal_cost"):
        worked_out.append("cost_per_unit")
    if table.has("crash_duration"):
        worked_out.append("crash_by")
    for column in table.columns(*(role for role in worked_out if role not in given)):
        del table.roles[column]


def _find_duration(table: Table, given: Collection[str]) -> None:
    named = table.numbers("duration")
    dates = [column for column in table.free() if all(is_date(cell) for cell in table.cells(column) if cell)]
    filled = [c for c in table.numbers("") if 2 * sum(map(bool, table.cells(c))) > len(table.sample)]
    # 3/9/27 could be three estimates, but beside a column of start dates it is a date.
    numbers = named or [column for column in filled if not (table.has("start") and column in dates)]
    if _is_ruled_out(table, given, "duration"):
        named, numbers = [], []
    if any(_is_ruled_out(table, given, role) for role in ("start", "finish")):
        dates = []
    if not named and not table.has("start", "finish") and len(dates) == 2:
        table.roles |= dict(zip(dates, ("start", "finish")))
    if not named and not numbers and table.has("start") and not table.has("finish") and len(dates) == 1:
        table.roles[dates[0]] = "finish"
    if not named and table.has("start") and table.has("finish"):
        return
    if len(numbers) == 1:
        table.roles[numbers[0]] = "duration"
        return
    columns = numbers or table.free()
    guess = dict.fromkeys(numbers[:1], "duration")
    if len(numbers) == 3 and _ascend(table, numbers[1], numbers[0]):
        guess |= {numbers[1]: "crash_duration", numbers[2]: "crash_cost_per_unit"}
    if len(named) > 1:
        raise table.doubt(f"{table.titles(named)} could each be the duration", named, guess)
    among = f", among {table.titles(columns)}" if columns else ""
    raise table.doubt(f"cannot tell which column holds the durations{among}", columns, guess)
