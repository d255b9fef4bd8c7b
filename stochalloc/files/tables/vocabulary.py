"""The roles that a column can have, and the header words that suggest each."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ...model.caching import forgettable

ROLES = {
    "id": "Activity id",
    "name": "Name",
    "predecessors": "Predecessors",
    "successors": "Successors",
    "from": "From node",
    "to": "To node",
    "arc": "Both nodes, as 1-2",
    "duration": "Duration or law",
    "unit": "Unit of time",
    "optimistic": "Optimistic",
    "most_likely": "Most likely",
    "pessimistic": "Pessimistic",
    "family": "Kind of law",
    "variance": "Variance",
    "standard_deviation": "Standard deviation",
    "low_percentile": "Low percentile (P10)",
    "median": "Median (P50)",
    "high_percentile": "High percentile (P90)",
    "crash_duration": "Crash duration",
    "crash_by": "Most time saved",
    "normal_cost": "Normal cost",
    "crash_cost": "Crash cost, in all",
    "extra_cost": "Extra cost of crashing",
    "crash_cost_per_unit": "Crash cost per unit",
    "cost_per_unit": "Normal cost per unit",
    "crashable": "Can be sped up",
    "resource": "Resource level",
    "probability": "Probability",
    "mean_duration": "Mean duration in x",
    "cost": "Cost in x",
    "min_duration": "Least mean duration",
    "phases": "Erlang phases",
    "lower": "Lower bound of x",
    "upper": "Upper bound of x",
    "needs": "Needs, as Crane, Fitter[2]",
    "need": "Need of the resource in the header",
    "lag": "Lag",
    "lead": "Lead (a negative lag)",
    "link_type": "Link type",
    "uncertainty": "Own uncertainty",
    "not_before": "Not before",
    "constraint": "Constraint type",
    "pinned": "Pinned",
    "started": "Started at",
    "calendar": "Calendar",
    "lag_calendar": "Calendars of the lags",
    "actual_start": "Actual start",
    "actual_finish": "Actual finish",
    "complete": "Share complete",
    "remaining": "Remaining",
    "resumes": "Resumes",
    "actual_cost": "Actual cost",
    "start": "Start date",
    "finish": "Finish date",
    "outline": "Summaries above",
    "outline_level": "Outline level",
    "outline_number": "Outline number",
}
LINKS = ("predecessors", "successors")
REPEATABLE = (*LINKS, "lag", "lead", "link_type", "need")
CRASH_TIMES = ("crash_duration", "crash_by")
CRASH_COSTS = ("crash_cost", "extra_cost", "crash_cost_per_unit")
MONEY = ("normal_cost", "cost_per_unit", *CRASH_COSTS)
THREE_POINTS = ("optimistic", "most_likely", "pessimistic")
PERCENTILES = ("low_percentile", "median", "high_percentile")
SPREADS = ("variance", "standard_deviation")
DURATIONS = ("duration", "mean_duration", *THREE_POINTS, *PERCENTILES)
TIMES = ("duration", *THREE_POINTS, *PERCENTILES, *CRASH_TIMES, "min_duration", "standard_deviation")
TRIOS = (
    ("a", "m", "b"),
    ("o", "m", "p"),
    ("o", "ml", "p"),
    ("o", "r", "p"),
    ("to", "tm", "tp"),
    ("t0", "tm", "tp"),
    ("to", "tl", "tp"),
    ("ta", "tm", "tb"),
)


class Hint(NamedTuple):
    """What a header suggests. Beside the roles, there are four that a column cannot keep.

    A "task" is the id if no other column is, and otherwise the name. A "result" was worked out from other columns, as
    slack is. "progress" tells how far the work has come. A "spread" says, in no definite way, how far a time may vary.
    """

    role: str
    sureness: int  # 2 for a whole header, 1 for a part of one, 0 for a word that has other meanings too


_WHOLE = {
    "id": (
        "id, code, no, nr, num, number, key, ref, uid, task id, activity id, act id, task no, s no, sr no, "
        "activity no, task number, activity number, activity code, task code, codigo, clave, symbol, letter, "
        "numero, kennung, nummer, vorgangsnummer, codice, kod, kode, код, номер, ид, 编号, 代号, 番号"
    ),
    "task": (
        "task, tasks, activity, activities, act, ac, job, node, step, vorgang, aufgabe, aktivitat, tatigkeit, "
        "arbeitspaket, actividad, actividades, tarea, tache, taches, activite, atividade, tarefa, cinnost, "
        "attivita, taak, activiteit, zadanie, czynnosc, faaliyet, aktivitas, kegiatan, cong viec, работа, "
        "задача, 活动, 任务, 工序, 作業"
    ),
    "name": (
        "name, title, label, desc, description, task name, activity name, activity description, task description, "
        "beschreibung, bezeichnung, vorgangsname, nombre, nombre de tarea, descripcion, nom, nom de la tache, "
        "libelle, nome, nome da tarefa, descricao, descrizione, naam, omschrijving, nazwa, opis, popis, название, "
        "название задачи, 名称, 任务名称"
    ),
    "predecessors": "pr, pre, prec, pred, preds, after, deps, requires, needs, folgt, ip, blocked by, waits for",
    "successors": "succ, next, followed by, blocks, enables, leads to, precedes",
    "from": "from, source, tail, i, start node, from node, start event, origin, von, desde, de, origen, origem, van",
    "to": "to, target, head, j, end node, to node, end event, destination, nach, hasta, para, destino, vers, naar",
    "duration": (
        "du, dur, time, law, distribution, days, weeks, months, normal, normal time, normal duration, dauer, zeit, "
        "original duration, tage, dias, semanas, tiempo, duracion, duracao, duree, temps, jours, tempo, tijd, czas, "
        "sure, waktu, thoi gian, время, длительность, 工期, 时间, 持续时间, 所要日数, nt, tn"
    ),
    "unit": "units, time unit, duration unit, duration units, uom, einheit, unidad, unite, unidade",
    "optimistic": "opt, best, low, min, minimum",
    "most_likely": "ml, mode, likely",
    "pessimistic": "pess, pes, worst, high, max, maximum",
    "variance": "var, σ2, s2, sigma2, sigma 2",
    "standard_deviation": "sd, std, stdev, sigma, σ",
    "crash_duration": "crash, ct, tc",
    "normal_cost": "nc, cn",
    "crash_cost": "cc",
    "cost_per_unit": "daily rate, day rate, weekly rate, rate per day, rate per week",
    "crashable": "can crash, can be crashed, can be sped up, can speed up, can be shortened, compressible",
    "resource": "resources, level, resource level, ressource, recurso, nivel, niveau, stufe",
    "probability": "prob, p, branch probability, wahrscheinlichkeit, probabilidad, probabilite, probabilidade",
    "min_duration": "minimum duration",
    "lower": "lower bound",
    "upper": "upper bound",
    "lag": "lags, delay, offset, zeitabstand, retraso, desfase, decalage",
    "lead": "leads, overlap",
    "link_type": "relation, relationship",
    "not_before": "start no earlier than, snet, release, release time, release date, available from, constraint date",
    "constraint": "constraint type, primary constraint",
    "start": "begin, begin date, start date, planned start, anfang, beginn, comienzo, inicio, debut, начало",
    "finish": "end, end date, finish date, planned finish, ende, fin, termino, fim, окончание",
    "outline_level": "gliederungsebene, nivel de esquema, niveau hierarchique, уровень структуры, indent",
    "outline_number": "wbs, psp, edt, gliederungsnummer",
    "result": "es, ef, ls, lf, est, eft, lst, lft, tf, ff, faz, fez, saz, sez, gp, fp",
    "spread": "variation, variability, deviation, range, cv, coefficient of variation, tolerance, plus minus, error",
    "complete": "completion, progress, completed, done, abgeschlossen, completado, acheve",
    "actual_start": "act start, started on, date started, ist anfang, aktueller anfang, inicio real, debut reel",
    "actual_finish": "act finish, finished on, finished at, date finished, ist ende, aktuelles ende, fin real",
    "remaining": "days left, time left, rem dur, restdauer, verbleibende dauer, duracion restante, duree restante",
    "actual_cost": "acwp, spent, cost to date, spent to date, cost so far, istkosten, costo real, cout reel",
    "progress": "status, activity status",
}
_VAGUE = dict.fromkeys(["d", "t", "te", "work", "effort", "hours", "length", "weight", "mean", "estimate"], "duration")

# Stems, from which longer headers are understood.
_TIME = (
    r"\bdura|\bdur\b|duree|dauer|duur|\btimes?\b|zeit\b|tiempo|temp[os]\b|trwania|trvani|czas|waktu|\bsure|"
    r"\b(days?|weeks?|months?|wks|dias|semanas|tage|wochen|jours)\b|длительн|продолжительн|время|时间|工期"
)
_COST = r"cost|kost|\bcout|custo|price|budget|expense|biaya|maliyet|naklad|chi phi|стоимост|затрат|费用|成本|費用"
_CRASH = (
    r"crash|rush|expedit|ac+el+er|urgen|compres|\bfast|shorten|reduc|reduz|quiebre|ruptura|limite|intensiv|"
    r"beschleun|verkurz|cepat|h.zland|ускор|срочн|赶工|特急"
)
_SAVING = r"reduction|reduccion|reducao|saved|saving|allow|available|\bby\b|verkurzung|can be|\bmax"
_PER_UNIT = r"\b(per|por|par|pro|je)\b|slope|pendiente|marginal|daily|weekly|\bunit|cost (day|week|month|period)\b"
_LEAST = r"\bmin(im\w*)?\b|shortest|最短"
_MOST = r"\bmax(im\w*)?\b|longest|最长"
_LINK = (
    r"pred[ea]ce|pre?ced|prereq|pre req|depend|dipend|vorgang(er|s?beziehung)|vorgaenger|antece|anteri|\bpreds?\b|"
    r"\bprior\b|previ[oa]|\bafter\b|\bfollows?\b|voorgang|poprzed|predch|oncul|pendahulu|предшеств|紧前|前置|先行"
)
# The first rule whose patterns are all found gives the role.
_RULES = (
    ("actual_start", r"^actual (start|begin)\w*( (date|time|day|week))?$"),
    ("actual_finish", r"^actual (finish|end|completion)\w*( (date|time|day|week))?$"),
    ("actual_cost", r"^actual (total )?(costs?|spend)( to date| so far| of work performed)?$"),
    ("remaining", r"^(remaining (duration|time|days|weeks|months)|(duration|time|days|weeks|months) remaining)$"),
    ("complete", r"^((activity|task|physical|percent|percentage|pct) )+(complete|completed|done)$"),
    ("progress", r"\b(actual|remaining|baseline|bl)\b"),
    ("result", r"slack|float|puffer|holgura|folga|\bmarge|critic|\b(earl|late)\w* (start|begin|finish|end)|резерв"),
    ("result", r"(inicio|fin|fim|termino) (mas |mais )?(tempran|tard|cedo)|au plus (tot|tard)|\b(fruh|spat)este"),
    ("lag", r"\blag\b"),
    ("link_type", r"\btype\b", rf"link|relation|{_LINK}"),
    ("successors", r"succes|suces|nachfolg|opvolg|nastepn|nasled|последующ|紧后|後続"),
    ("successors", r"(predecessor|prerequisite) (of|for|to)$|required (by|for)$"),
    ("predecessors", _LINK),
    ("cost_per_unit", _PER_UNIT, _COST, r"normal|regular"),
    ("crash_cost_per_unit", _PER_UNIT, rf"{_COST}|slope|pendiente"),
    ("extra_cost", _COST, r"extra|add(ed|itional)|adicional|increase|increment|mehr|zusatz"),
    ("crash_cost", _COST, rf"{_CRASH}|{_MOST}"),
    ("normal_cost", _COST),
    ("variance", r"varian[cz]|wariancj|дисперс|方差"),
    ("standard_deviation", r"deviation|\b(std|st|standard) ?dev|\bsd\b|desvi|abweichung|ecart type|标准差"),
    ("optimistic", r"optimi|otimi|ottimi|optymi|iyimser|оптими|乐观|best case|\b(opt|best|low)\b"),
    ("pessimistic", r"pes+imi|pesymi|kotumser|пессими|悲观|worst|\b(pess?|high)\b"),
    ("most_likely", r"likel|probable|provavel|probabile|wahrscheinlich|realist|вероятн|最可能"),
    ("crash_by", _SAVING, rf"{_CRASH}|sav(ed|ing)"),
    ("crash_duration", _CRASH),
    ("optimistic", _LEAST, rf"{_TIME}|estimate"),
    ("pessimistic", _MOST, rf"{_TIME}|estimate"),
    ("start", r"^(\w+ )?(start|begin)( date| time)?$"),
    ("finish", r"^(\w+ )?(finish|end)( date| time)?$"),
    ("duration", _TIME),
)
_FAMILIES = {
    "triangular": "triangular triangle triang",
    "pert": "pert beta betapert",
    "uniform": "uniform",
    "normal": "normal gaussian",
    "lognormal": "lognormal",
    "exponential": "exponential",
    "constant": "constant fixed deterministic",
}
_WORDS = {word: role for role, words in _WHOLE.items() for word in words.split(", ")}
_WORDS |= {role.replace("_", " "): role for role in ROLES}
_TOTAL = re.compile(
    r"(\w+ ){0,3}(sub ?)?total[se]?( \w+){0,3}|σ|sum( of .*)?|overall|"
    r"summe|gesamt\w*|zwischensumme|celkem|razem|toplam|итого|合计|"
    r"project (length|duration|time|completion time)|critical path.*|deadline|due date|(indirect|overhead) costs?.*"
)
_CURRENCY = re.compile(r"[$¢£¥\u20a0-\u20bf]|\b(?:USD|EUR|GBP|CHF|INR|[Dd]ollars|[Ee]uros)\b")
_PERCENTILE = re.compile(r"\b[pq] ?(\d\d?)\b|\b(\d\d?) ?(?:%|(?:th|st|nd)? ?(?:percentile|pct))", re.IGNORECASE)


@forgettable
@lru_cache(maxsize=4096)
def plain(header: str) -> str:
    """In lower case, without accents, punctuation or a remark in brackets."""
    if header in ("#", "№"):
        return "id"
    if header.startswith(("±", "+/-")):
        return "plus minus"
    return _simplified(re.sub(r"\(.*?\)|\[.*?\]", " ", header[:120]))


@forgettable
@lru_cache(maxsize=4096)
def role_of(header: str) -> Hint | None:
    """The role that a header suggests, and how surely."""
    words = plain(header)
    if len(words.split()) > 8:
        return None
    if len(_CURRENCY.findall(header)) == 1 and not re.search(_COST, words):  # as in "$/day" and "Crash (€)"
        return role_of(re.sub(r"[()\[\]]", " ", _CURRENCY.sub(" cost ", header)).replace("/", " per "))
    level = percentile_in(header)
    if level and not re.search(_COST, words):
        return Hint(_percentile_role(level), 1)
    # Brackets mostly hold a unit, but may qualify a time or a cost: "Time (crash)", "Cost ($/day)".
    qualified = _by_rule(_simplified(re.sub(r"/ ?(?=[^\W\d])", " per ", header[:120])))
    found = _by_word(words) or _by_rule(words)
    is_general = found is None or found.role in ("duration", "cost", "normal_cost", "crash_cost")
    if is_general and qualified and (found is None or qualified.role not in ("duration", "normal_cost", found.role)):
        return qualified
    return found


def hinted(header: str) -> str:
    """The role that a header suggests, or nothing."""
    hint = role_of(header)
    return hint.role if hint else ""


def is_link_list(header: Sequence[str]) -> bool:
    """Whether a table has a row for each link, and not for each activity."""
    roles = link_roles(header).keys()
    return roles >= {"before", "after"} and not set(map(hinted, header)) & {"duration", *THREE_POINTS}


def link_roles(header: Sequence[str]) -> dict[str, int]:
    ends = {"predecessors": "before", "from": "before", "successors": "after", "to": "after"}
    roles: dict[str, int] = {}
    for column, cell in enumerate(header[:100]):
        role = "link_type" if plain(cell) == "type" else hinted(cell)
        roles.setdefault(ends.get(role, role), column)
    own = [roles[role] for role in ("id", "task") if role in roles]
    if own and len(roles.keys() & {"before", "after"}) == 1:
        roles.setdefault("before", own[0])
        roles.setdefault("after", own[0])
    return roles


def says_total(cell: str) -> bool:
    """Or names some other result, such as the project's length."""
    return bool(_TOTAL.fullmatch(plain(cell)))


def speaks_of_crashing(header: str) -> bool:
    return bool(re.search(rf"{_CRASH}|{_SAVING}|slope|pendiente|marginal", plain(header)))


def family_in(cell: str) -> str:
    """The kind of law that a cell such as "Beta-PERT" names, or nothing."""
    if not cell:
        return ""
    word = "" if re.search(r"\( ?[\d.]", cell) else plain(cell).replace(" ", "")  # with numbers, it is a whole law
    return next((family for family, words in _FAMILIES.items() if word in words.split()), "")


def percentile_in(header: str) -> int | None:
    """The 90 of "P90" or "90th percentile"."""
    found = _PERCENTILE.search(header[:120].replace("_", " "))
    level = int(found[1] or found[2]) if found else 0
    return level if level >= 5 and level % 5 == 0 else None


def _percentile_role(level: int) -> str:
    if level == 50:
        return "median"
    return "low_percentile" if level < 50 else "high_percentile"


def _by_word(words: str) -> Hint | None:
    if words in _WORDS:
        return Hint(_WORDS[words], 2)
    return Hint(_VAGUE[words], 0) if words in _VAGUE else None


def _by_rule(words: str) -> Hint | None:
    for role, *patterns in _RULES:
        if all(re.search(pattern, words) for pattern in patterns):
            return Hint(role, 1)
    return None


def _simplified(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID\b)", " ", text)
    letters = "".join(c for c in unicodedata.normalize("NFKD", spaced.casefold()) if not unicodedata.combining(c))
    return " ".join(re.sub(r"[\W_]", " ", letters).split())
