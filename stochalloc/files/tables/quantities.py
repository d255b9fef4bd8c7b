"""Numbers and durations as people type them: decimal commas, thousands, currencies, percentages and units of time."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from ...model.caching import forgettable
from ...model.calendar import Calendar
from ...model.errors import FileError, FormulaError, StochallocError, brief, question
from ...model.formula import constant
from ...model.values import number, rounded
from .vocabulary import plain

_NUMBER = r"[-+]?(?:\d{1,3}(?:[ ’'\u202f]\d{3}){1,5}(?:[.,]\d{1,20})?|\d[\d.,]{0,40}|[.,]\d{1,20})(?:[eE][-+]?\d{1,3})?"
_CURRENCY = (
    r"[A-Z]{0,2}[$¢-¥฿\u20a0-\u20bf]|USD|EUR|GBP|CHF|INR|CAD|AUD|BRL|MXN|PLN|CZK|SEK|RUB|VND|IDR|TL|RM|Rs|Rp|kr|"
    r"zł|Kč|руб|р|đ|元|円|[Ee]uros?|[Dd]ollars?|usd|eur"
)
_MONEY_MARK = re.compile(rf"^(?:{_CURRENCY})\.? ?(?=[-\d.])|(?<=[\d kKM])(?:{_CURRENCY})\.?$|[/,.]-$")
_AMOUNT = re.compile(rf"({_NUMBER}) ?(%|[^\W\d]{{1,10}}(?: days?)?)?[.?*]?")
_PLAIN = re.compile(r"[0-9]{1,9}(?:\.[0-9]{1,2})?")  # as nearly all cells are; it can mean only one thing
_FRACTION = re.compile(r"(?:(\d{1,15}) +)?(\d{1,15} ?/ ?\d{1,15}) ?([^\W\d]{1,10})?")
_POINT = r"(\d{1,9}(?:[.,]\d{1,9})?)"
_ESTIMATES = re.compile(
    rf"[(\[{{]?{_POINT}( ?[-–—/;:|,] ?| | to |\.\.){_POINT}(?:\2{_POINT})?[)\]}}]? ?([^\W\d]{{1,10}})?"
)
_PART = rf"{_POINT} ?([^\W\d]{{1,10}}+)"
_SEVERAL_UNITS = re.compile(rf"{_PART}(?:(?:,? and |, | ?\+ ?| )?{_PART}){{1,3}}")
_THREE_BY_COMMAS = re.compile(r"[(\[{]?[\d.]{1,9},[\d.]{1,9},(?!\d{3}\b)[\d.]{1,9}[^,\d]{0,12}")  # but not 1,200,000
_UNITS = {
    "minutes": "min mins minute minutes minuten minutos",
    "hours": "h hr hrs hour hours std stunde stunden hora horas heure heures ore ч час часов",
    "days": "d dy dys day days workdays tag tage t dia dias j jour jours giorno giorni g dag dagen dni dny den hari "
    "gun ngay д дн день дня днеи 天 日 工作日",
    "weeks": "w wk wks week weeks woche wochen sem semana semanas semaine semaines settimana settimane weken tydny "
    "minggu hafta tuan нед 周",
    "months": "mo mos mon mons month months monat monate mes meses mois mesi мес",
    "years": "y yr yrs year years jahr jahre ano anos ans",
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}
_UNIT_OF |= dict.fromkeys(["working day", "working days", "business day", "business days"], "days")
_UNIT_OF |= dict.fromkeys(["ed", "eday", "edays", "calendar day", "calendar days"], "elapsed days")
_MULTIPLES = {"": 1, "k": 1e3, "K": 1e3, "M": 1e6}
_SAY_WHICH = "Say which the decimal mark is: decimal=',' or '.' in Python, or --decimal."


class Amount(NamedTuple):
    value: float
    suffix: str


def unit_of(word: str) -> str:
    """The unit of time that a word names, or nothing."""
    return _UNIT_OF.get(plain(word), "")


def spells_unit(cell: str) -> bool:
    """Whether a cell is a unit of time beyond doubt. A single letter could be anything."""
    return len(cell) > 1 and bool(unit_of(cell))


def has_digit(text: str) -> bool:
    return any(character.isdigit() for character in text)


@forgettable
@lru_cache(maxsize=4096)
def is_amount(cell: str) -> bool:
    """Whether a cell is a number, perhaps with a unit or a currency, or a duration law."""
    if _PLAIN.fullmatch(cell):
        return True
    text = _standard(cell[:5000])
    if _parts_in(text):
        return True
    found = _AMOUNT.fullmatch(_MONEY_MARK.sub("", text).strip()) or _FRACTION.fullmatch(text)
    if not found:
        return bool(re.fullmatch(r"[A-Za-z]{4,12} ?\([\d.].*\)", text))
    suffix = found.groups()[-1] or ""
    return suffix in ("%", *_MULTIPLES) or bool(unit_of(suffix))


def is_measure(cell: str) -> bool:
    """Whether a cell is an amount, or three estimates of one."""
    return is_amount(cell) or len(estimates_in(cell)) == 3


def without_currency(cell: str) -> str:
    return _MONEY_MARK.sub("", _standard(cell)).strip()


def is_money(cell: str) -> bool:
    return bool(_MONEY_MARK.search(cell[:100])) and is_amount(cell)


def estimates_in(cell: str) -> list[str]:
    """The ascending times in a cell such as 2-4-12 or 3 to 5 days, each with the unit; otherwise nothing."""
    if _THREE_BY_COMMAS.fullmatch(cell):
        cell = cell.replace(",", ";")
    found = _ESTIMATES.fullmatch(cell)
    if not found or (found[5] and not unit_of(found[5])):
        return []
    points = [point for point in found.group(1, 3, 4) if point]
    if len(points) == 2 and found[2].strip() not in ("-", "–", "—", "to", ".."):
        return []
    values = [float(point.replace(",", ".")) for point in points]
    if values != sorted(values):
        return []
    if len(points) == 3:  # it may be a date, such as 3-9-2027 or 3-09-27
        ends_in_a_year = 1900 <= values[2] <= 2100 and values[1] < 35
        if ends_in_a_year or re.match(r"0\d", points[1]):
            return []
    return [f"{point} {found[5] or ''}".strip() for point in points]


def _parts_in(cell: str) -> list[str]:
    """The times that add up in a cell such as "1 week 2 days" or "1d4h"; otherwise nothing."""
    if not _SEVERAL_UNITS.fullmatch(cell):
        return []
    parts = re.findall(_PART, cell)
    units = [unit_of(word) for _, word in parts]
    is_sum = all(units) and len(set(units)) == len(units)
    return [f"{size} {word}" for size, word in parts] if is_sum else []


def unit_in(header: str) -> str:
    """The unit of time that a header such as "Duration (weeks)" names, or nothing."""
    words = [plain(word) for word in re.findall(r"[^\W\d_]+", header[:120])]
    bracketed = [plain(word) for word in re.findall(r"[(\[](\w+)\.?[)\]]", header[:120])]
    symbols = set(bracketed) - {"min", "t", "j", "g", "y", "mo", "std"}  # these name estimates or variables too
    found = {_UNIT_OF[word] for word in words if word in _UNIT_OF and (len(word) > 3 or word in symbols)}
    return found.pop() if len(found) == 1 else ""


class Quantities:
    """Reads the numeric cells of one table. The table as a whole settles its decimal mark and its unit of time."""

    def __init__(
        self,
        numbers: Iterable[str] = (),
        times: Iterable[str] = (),
        money: Iterable[str] = (),
        *,
        decimal: str | None = None,
        days_per_week: float = 5,
        continental: bool = False,
    ) -> None:
        times = [_standard(point) for cell in set(times) for point in estimates_in(cell) or _parts_in(cell) or [cell]]
        prices = list(map(without_currency, money))
        digits = [found[1] for found in map(_AMOUNT.fullmatch, (*times, *numbers, *prices)) if found]
        marks = {_evident_mark(text) for text in digits if "e" not in text.lower()} - {None}
        self._decimal = decimal or (marks.pop() if len(marks) == 1 else None)
        self._continental = continental
        self._has_hundreds = any(re.fullmatch(r"\d{3}", price) for price in prices)
        self._days = _working_days(days_per_week)
        amounts = filter(None, (_AMOUNT.fullmatch(cell) or _FRACTION.fullmatch(cell) for cell in times))
        used = {unit_of(found.groups()[-1] or "") for found in amounts} - {""}
        self._is_mixed = len(used) > 1
        self.unit = "days" if "days" in used else min(used, key=self._days.__getitem__, default="")
        self._used = used
        self._grouped = ""  # a sum of money whose mark was taken to group thousands

    @classmethod
    def in_unit(cls, unit: str | None, calendar: Calendar | None, decimal: str | None = None) -> "Quantities":
        """For cells that join a project. Its bare numbers are days, unless it has another unit."""
        read = cls(decimal=decimal, days_per_week=len(calendar.workdays) if calendar else 5)
        read.unit = unit or "days"
        return read

    @property
    def has_met_units(self) -> bool:
        return bool(self._used)

    def notes(self) -> list[str]:
        notes = []
        others = sorted(self._used - {self.unit}, key=self._days.__getitem__)
        rates = ", ".join(f"1 {name[:-1]} = {self.converted(1, name):.4g} {self.unit}" for name in others)
        if self._used:
            notes.append(f"Times are in {self.unit}" + (f", counting working time: {rates}." if rates else "."))
        if self._grouped:
            notes.append(f"In sums such as {brief(self._grouped)}, the mark is taken to group thousands.")
        return notes

    def number(self, cell: str) -> float:
        value, suffix = self._split(cell)
        if suffix not in ("", "%"):
            raise FileError(f"expected a number, not {brief(cell)}.")
        return number(rounded(value / 100, 15) if suffix else value)

    def money(self, cell: str) -> float:
        """Prices are not given to three decimals, so $12,000 is twelve thousand."""
        text = _MONEY_MARK.sub("", re.sub(r" ?(/|per ) ?[^\W\d]{1,10}$", "", _standard(cell[:200]))).strip()
        may_be_decimal = "." in text and not (self._continental or self._has_hundreds or is_money(cell))
        if self._decimal is None and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text) and not may_be_decimal:
            self._grouped = self._grouped or cell
            text = re.sub("[.,]", "", text)
        value, suffix = self._split(text)
        if suffix not in _MULTIPLES:
            raise FileError(f"expected a sum of money, not {brief(cell)}.")
        return number(value * _MULTIPLES[suffix])

    def time(self, cell: str) -> float:
        if _PLAIN.fullmatch(cell) and not self._is_mixed:
            return float(cell)
        if parts := _parts_in(cell):
            return rounded(sum(map(self.time, parts)), 15)
        value, suffix = self._split(cell)
        if value and not suffix:
            self.check_unitless(cell)
        return number(self._in_own_unit(value, suffix, cell))

    def lag(self, cell: str) -> float | str:
        """A time that may be negative, or a percentage. Without a unit it is in the table's."""
        if _parts_in(cell):
            return self.time(cell)
        value, suffix = self._split(cell)
        return f"{value!r}%" if suffix == "%" else number(self._in_own_unit(value, suffix, cell), signed=True)

    def check_unitless(self, cell: str) -> None:
        if self._is_mixed:
            raise FileError(f"{brief(cell)} has no unit, while other times are in {' and '.join(sorted(self._used))}.")

    def converted(self, value: float, unit: str) -> float:
        """A time in the table's unit. If the durations name none, they are taken to be in the first that is met."""
        self.unit = self.unit or unit.removeprefix("elapsed ")
        self._used.add(unit)
        return value if unit == self.unit else rounded(value * self._days[unit] / self._days[self.unit], 15)

    def _in_own_unit(self, value: float, suffix: str, cell: str) -> float:
        if suffix and not unit_of(suffix):
            raise FileError(f"{brief(cell)} is not a time; the units known are {', '.join(_UNITS)}.")
        return self.converted(value, unit_of(suffix)) if suffix and value else value

    def _split(self, cell: str) -> Amount:
        if not cell:
            raise FileError("the cell is empty.")
        text = _standard(cell)
        with suppress(FormulaError, OverflowError):
            if fraction := _FRACTION.fullmatch(text.lstrip("+-")):
                size = constant(f"{fraction[1] or 0} + {fraction[2]}")
                return Amount(-size if text[0] == "-" else size, fraction[3] or "")
            if found := _AMOUNT.fullmatch(text):
                return Amount(self._value(found[1]), found[2] or "")
        raise FileError(f"expected a number, not {brief(cell)}.")  # nothing is worked out: 12/25/2024 is a date

    def _value(self, text: str) -> float:
        text = re.sub(r"[ ’'\u202f]", "", text)
        mark = _evident_mark(text) or self._decimal
        if mark is None and ("," in text or ("." in text and self._continental)):
            raise question(f"{brief(text)} could have a decimal mark or a thousands separator.", "decimal", _SAY_WHICH)
        whole, _, fraction = text.partition(mark or ".")
        other = "." if mark == "," else ","
        if other in whole and not re.fullmatch(rf"[-+]?\d{{1,3}}(\{other}\d{{2,3}})*\{other}\d{{3}}", whole):
            raise FormulaError(text)
        return constant(whole.replace(other, "") + ("." + fraction if fraction else ""))


@forgettable
@lru_cache(maxsize=4096)
def rough_value(cell: str) -> float | None:
    """The size of a number, good enough to compare columns by; None if the cell is no number."""
    reader = Quantities()
    for read in (reader.money, reader.lag):
        with suppress(StochallocError):
            value = read(cell)
            return None if isinstance(value, str) else value
    return None


def _working_days(days_per_week: float) -> dict[str, float]:
    """The length of each unit of time."""
    return {
        "minutes": 1 / 480,
        "hours": 1 / 8,
        "days": 1,
        "weeks": days_per_week,
        "months": 4 * days_per_week,
        "years": 48 * days_per_week,
        "elapsed days": days_per_week / 7,
    }


def _standard(cell: str) -> str:
    """With ordinary digits and signs, so that 1½ is 1 1/2."""
    if cell.isascii():
        return cell.strip()
    spaced = re.sub("(?=[¼-¾⅐-⅞])", " ", cell)
    return unicodedata.normalize("NFKC", spaced).replace("−", "-").replace("⁄", "/").replace("٫", ".").strip()


def _evident_mark(text: str) -> str | None:
    """The decimal mark, if this number alone shows it. 1,234 does not."""
    marks = [c for c in text if c in ".,"]
    if len(set(marks)) > 1:
        return marks[-1]
    if len(marks) > 1:
        return "." if marks[0] == "," else ","
    return marks[0] if marks and not re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", text) else None
