"""Numbers and durations as people type them: decimal commas, thousands, currencies, percentages and units of time."""

import re
import unicodedata
from collections.abc import Iterable

from ...model.errors import FileError, FormulaError, brief
from ...model.formula import constant
from ...model.law_syntax import law
from ...model.laws import Law
from ...model.values import number, rounded
from .vocabulary import plain

_NUMBER = r"[-+]?(?:\d{1,3}(?:[ ’'\u202f]\d{3}){1,5}(?:[.,]\d{1,20})?|\d[\d.,]{0,40}|[.,]\d{1,20})(?:[eE][-+]?\d{1,3})?"
_AMOUNT = re.compile(rf"(?:[$€£¥₹]|R\$|USD|EUR)? ?({_NUMBER}) ?([$€£¥₹%]|[^\W\d]{{1,10}})?[.?]?")
_FRACTION = re.compile(r"(?:(\d{1,15}) +)?(\d{1,15} ?/ ?\d{1,15}) ?([^\W\d]{1,10})?")
_UNITS = {
    "minutes": "min mins minute minutes minuten minutos",
    "hours": "h hr hrs hour hours std stunde stunden hora horas heure heures ore",
    "days": "d dy dys day days tag tage dia dias j jour jours giorno giorni dagen dni 天",
    "weeks": "w wk wks week weeks woche wochen sem semana semanas semaine semaines settimana settimane weken 周",
    "months": "mo mon mons month months monat monate mes meses mois mesi",
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_CURRENCIES = {"$", "€", "£", "¥", "₹", "usd", "eur"}


def is_amount(cell: str) -> bool:
    """Whether a cell is a number, perhaps with a unit, or a duration law."""
    found = _AMOUNT.fullmatch(cell)
    if found and (not found[2] or found[2].lower() in {"%", *_CURRENCIES} or plain(found[2]) in _UNIT_OF):
        return True
    return bool(re.fullmatch(r"\d+/\d+|[A-Za-z]{4,12} ?\([\d.].*\)", cell))


def unit_in(header: str) -> str:
    """The unit of time that a header such as "Duration (weeks)" names, or nothing."""
    words = [plain(word) for word in re.findall(r"[^\W\d_]+", header[:120])]
    bracketed = [plain(word) for word in re.findall(r"[(\[](\w+)\.?[)\]]", header[:120])]
    found = [word for word in words if word in _UNIT_OF and (len(word) > 3 or (word in bracketed and word != "min"))]
    return _UNIT_OF[found[0]] if len(found) == 1 else ""


class Quantities:
    """Reads the numeric cells of one table. The table as a whole settles its decimal mark and its unit of time."""

    def __init__(
        self, numbers: Iterable[str], times: Iterable[str], decimal: str | None, days_per_week: float, continental: bool
    ) -> None:
        times = list(map(_standard, times))
        digits = [found[1] for found in map(_AMOUNT.fullmatch, (*times, *numbers)) if found]
        suffixes = {
            found.groups()[-1] for cell in times if (found := _AMOUNT.fullmatch(cell) or _FRACTION.fullmatch(cell))
        }
        marks = {mark for text in digits if "e" not in text.lower() and (mark := _evident_mark(text))}
        self._decimal = decimal or (marks.pop() if len(marks) == 1 else None)
        self._continental = continental
        day = 8 * 60
        sizes = dict(zip(_UNITS, (1, 60, day, days_per_week * day, 4 * days_per_week * day)))
        used = sorted(
            {_UNIT_OF[w] for suffix in suffixes if (w := plain(suffix or "")) in _UNIT_OF}, key=sizes.__getitem__
        )
        unit = "days" if "days" in used else used[0] if used else ""
        self._factors = {name: sizes[name] / sizes[unit] for name in used}
        self.notes = [f"Times are in {unit}."] if used else []
        if len(used) > 1:
            rates = ", ".join(
                f"1 {name[:-1]} = {factor:.4g} {unit}" for name, factor in self._factors.items() if name != unit
            )
            self.notes = [f"Times are in {unit}, counting working time: {rates}."]

    def number(self, cell: str) -> float:
        value, suffix = self._split(cell)
        if suffix and suffix != "%" and suffix.lower() not in _CURRENCIES:
            raise FileError(f"expected a number, not {brief(cell)}.")
        return number(rounded(value / 100, 15) if suffix == "%" else value)

    def time(self, cell: str) -> float:
        value, suffix = self._split(cell)
        if suffix and plain(suffix) not in _UNIT_OF:
            raise FileError(f"{brief(cell)} is not a time; the units known are minutes, hours, days, weeks and months.")
        if not suffix and value and len(self._factors) > 1:
            raise FileError(f"{brief(cell)} has no unit, while other times are in {' and '.join(self._factors)}.")
        return number(value * self._factors[_UNIT_OF[plain(suffix)]] if suffix else value)

    def law(self, cell: str) -> Law:
        if "(" not in cell:
            return law(self.time(cell))
        if len(self._factors) > 1:
            raise FileError(f"{brief(cell)} has no unit, while other times are in {' and '.join(self._factors)}.")
        return law(cell.replace(",", ".").replace(";", ",") if ";" in cell else cell)

    def _split(self, cell: str) -> tuple[float, str]:
        if not cell:
            raise FileError("the cell is empty.")
        text = _standard(cell)
        try:
            if fraction := _FRACTION.fullmatch(text):
                return constant(f"{fraction[1] or 0} + {fraction[2]}"), fraction[3] or ""
            if found := _AMOUNT.fullmatch(text):
                return self._value(found[1]), found[2] or ""
            raise FormulaError(cell)  # 3-5 is a range and 12/25/2024 a date, so nothing is worked out
        except (FormulaError, OverflowError):
            raise FileError(f"expected a number, not {brief(cell)}.") from None

    def _value(self, text: str) -> float:
        text = re.sub(r"[ ’'\u202f]", "", text)
        mark = _evident_mark(text) or self._decimal
        if mark is None and ("," in text or ("." in text and self._continental)):
            raise FileError(
                f"{brief(text)} could have a decimal mark or a thousands separator. Say which the decimal mark is."
            )
        whole, _, fraction = text.partition(mark or ".")
        other = "." if mark == "," else ","
        if other in whole and not re.fullmatch(rf"[-+]?\d{{1,3}}(\{other}\d{{2,3}})*\{other}\d{{3}}", whole):
            raise FormulaError(text)
        return constant(whole.replace(other, "") + ("." + fraction if fraction else ""))


def _standard(cell: str) -> str:
    """With ordinary digits and signs, so that 1½ is 1 1/2."""
    spaced = re.sub("(?=[¼-¾⅐-⅞])", " ", cell)
    return unicodedata.normalize("NFKC", spaced).replace("−", "-").replace("⁄", "/").strip()


def _evident_mark(text: str) -> str | None:
    """The decimal mark, if this number alone shows it. 1,234 does not."""
    marks = [c for c in text if c in ".,"]
    if len(marks) > 1:
        return marks[-1] if marks[0] != marks[-1] else ",."[marks[0] == ","]
    return marks[0] if marks and not re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", text) else None
