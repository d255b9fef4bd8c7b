"""How projects and results print, in a terminal and in a notebook."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

_MOST_ROWS = 60


def cell(value: object) -> str:
    """A value as short text."""
    if value is None:
        return ""
    return f"{value:.6g}" if isinstance(value, float) else str(value)


@dataclass(frozen=True)
class Summary:
    """A title, some named facts, a table and notes. All of it is plain text, escaped on the way into HTML."""

    title: str
    facts: Sequence[tuple[str, object]] = ()
    header: Sequence[str] = ()
    rows: Sequence[Sequence[object]] = ()
    notes: Sequence[str] = ()

    def text(self, most_rows: int | None = _MOST_ROWS) -> str:
        blocks = [[self.title], _aligned(self._facts()), _aligned(self._table(most_rows)), self.notes]
        lines = "\n\n".join("\n".join(block) for block in blocks if block)
        return "".join(c if c.isprintable() or c == "\n" else " " for c in lines)  # no terminal escapes

    def html(self, most_rows: int | None = _MOST_ROWS) -> str:
        facts = "".join(f"<tr><th>{escape(name)}</th><td>{escape(value)}</td></tr>" for name, value in self._facts())
        table = self._table(most_rows)
        rows = _html_rows(table[:1], "th") + _html_rows(table[1:], "td")
        tables = "".join(f"<table>{body}</table>" for body in (facts, rows) if body)
        notes = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        return f'<div class="tex2jax_ignore mathjax_ignore"><b>{escape(self.title)}</b>{tables}{notes}</div>'

    def _facts(self) -> list[list[str]]:
        return [[name, cell(value)] for name, value in self.facts if value is not None]

    def _table(self, most_rows: int | None) -> list[list[str]]:
        rows = [[cell(value) for value in row] for row in self.rows[:most_rows]]
        if len(rows) < len(self.rows):
            rows.append([f"… {len(self.rows) - len(rows):,} more", *[""] * (len(self.header) - 1)])
        used = [column for column in range(len(self.header)) if any(row[column] for row in rows)]
        return [[row[column] for column in used] for row in [list(self.header), *rows]] if rows else []


class Displayed:
    """Gives a class its printed and notebook forms from one summary."""

    def _summary(self) -> Summary:
        raise NotImplementedError

    def __repr__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()


def summary_of(result: Displayed) -> Summary:
    """What a result prints, for a caller that lays it out itself."""
    return result._summary()


def _html_rows(rows: list[list[str]], tag: str) -> str:
    lines = []
    for row in rows:
        cells = "".join(f"<{tag}>{escape(value)}</{tag}>" for value in row)
        lines.append(f"<tr>{cells}</tr>")
    return "".join(lines)


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["  ".join(value.ljust(width) for value, width in zip(row, widths)).rstrip() for row in rows]
