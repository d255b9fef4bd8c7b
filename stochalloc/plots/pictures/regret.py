"""The regret of keeping a plan whose estimates were wrong."""

import numpy as np
import pandas as pd

from ...model.wording import figure, percent
from ..drawing.marks import Axis, mark
from ..drawing.names import labels_by_id
from ..drawing.picture import Picture
from ..drawing.style import dash_of, hue, marker_of, padded
from .checking import checked, require
from .results import basis, in_sentence


@checked
def regret(table: pd.DataFrame) -> Picture:
    """What keeping the plan loses if an estimate is wrong; under a deadline, its chance of being on time.

    Parameters
    ----------
    table : DataFrame
        From `studies.regret`.

    Examples
    --------
    >>> import stochalloc as sa
    >>> table = sa.studies.regret(sa.example("three_activities"))
    >>> sa.plots.regret(table).title
    'If an estimate is wrong'
    """
    require(table, "studies.regret", "activity", "factor", "regret", "on_time_probability")
    ids = tuple(table.attrs.get("ids", filter(None, table.activity.unique())))
    labels = labels_by_id(ids)
    confidence = table.attrs.get("confidence")
    column = "on_time_probability" if confidence else "regret"
    what = "On-time probability if kept" if confidence else "Regret of keeping the plan"
    marks = {}
    for rank, (name, rows) in enumerate(table.sort_values("factor", kind="stable").groupby("activity", sort=False)):
        x = rows.factor.to_numpy(float)
        y = rows[column].to_numpy(float)
        color = hue(ids.index(name)) if name else "ink"
        hover = {"Wrong estimate": [name or "All durations"] * len(x), "Factor": x, what: y}
        hover |= {"Kept plan": rows.kept.to_numpy(float), "Best plan": rows.best.to_numpy(float)}
        dots = {"marker": marker_of(rank), "size": 7, "fill_color": color, "line_color": "paper"}
        marks[f"line {rank}"] = mark("line", x=x, y=y, line_color=color, line_dash=dash_of(rank), line_width=2)
        marks[f"dots {rank}"] = mark("scatter", x=x, y=y, legend=labels.get(name, "All"), hover=hover, **dots)
    if confidence:
        wanted = np.array([confidence])
        marks["wanted"] = mark("hspan", y=wanted, line_color="warning", line_dash="dashed", legend="Confidence")
    across = Axis("True duration over the estimate", padded(table.factor, share=0.04), percent=True)
    up = Axis(what, padded([0], table[column]), percent=bool(confidence or table.attrs.get("is_chance")))
    title = "If an estimate is wrong" + basis(table.attrs.get("engine", ""))
    return Picture(title, _caption(table, labels), across, up, marks)


def _caption(table: pd.DataFrame, labels: dict[str, str]) -> str:
    confidence = table.attrs.get("confidence")
    loss = -table.on_time_probability if confidence else table.regret
    broken = int((~table.within_limits).sum()) if not confidence else 0
    rest = f" In {broken} of these cases it would break the budget." if broken else ""
    if hidden := table.attrs.get("not_listed"):
        rest += f" {hidden:,} other {'activities are' if hidden > 1 else 'activity is'} not shown."
    if loss.isna().all() or (not confidence and loss.max() <= 1e-9 * table.best.abs().max()):
        return f"Nothing is lost by keeping the plan{' where it can be kept' * bool(broken)}.{rest}"
    worst = table.loc[loss.idxmax()]
    who = f"activity {labels[worst.activity]} takes" if worst.activity else "all activities take"
    lead = "At worst" if confidence else "At the largest regret"
    case = f"{lead}, if {who} {percent(worst.factor, 0)} of the estimate, the kept plan"
    if confidence:
        return f"{case} is on time with probability {percent(worst.on_time_probability)}.{rest}"
    if table.attrs.get("is_chance"):
        return f"{case} is on time with {percent(worst.kept)}, where a new one has {percent(worst.best)}.{rest}"
    what = in_sentence(table.attrs.get("objective_name", "objective"))
    return f"{case} loses {figure(worst.regret, 3)}: a new one takes the {what} to {figure(worst.best)}.{rest}"
