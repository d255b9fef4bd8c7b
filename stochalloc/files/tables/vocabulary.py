"""The roles that a column can have, and the header words that suggest each."""

import re
import unicodedata
from functools import lru_cache

ROLES = {
    "id": "Activity id",
    "name": "Name",
    "predecessors": "Predecessors",
    "successors": "Successors",
    "from": "From node",
    "to": "To node",
    "duration": "Duration or law",
    "optimistic": "Optimistic",
    "most_likely": "Most likely",
    "pessimistic": "Pessimistic",
    "crash_duration": "Crash duration",
    "crash_by": "Most time saved",
    "normal_cost": "Normal cost",
    "crash_cost": "Crash cost, in all",
    "crash_cost_per_unit": "Crash cost per unit",
    "resource": "Resource level",
    "probability": "Probability",
    "mean_duration": "Mean duration in x",
    "cost": "Cost in x",
    "min_duration": "Least mean duration",
    "phases": "Erlang phases",
    "lower": "Lower bound of x",
    "upper": "Upper bound of x",
    "lag": "Lag",
    "link_type": "Link type",
}
LINKS = ("predecessors", "successors")
CRASH = ("crash_duration", "crash_by", "normal_cost", "crash_cost", "crash_cost_per_unit")
THREE_POINTS = ("optimistic", "most_likely", "pessimistic")
TIMES = ("duration", *THREE_POINTS, "crash_duration", "crash_by", "min_duration")
TRIOS = (
    ("a", "m", "b"),
    ("o", "m", "p"),
    ("o", "ml", "p"),
    ("to", "tm", "tp"),
    ("ta", "tm", "tb"),
    ("min", "mode", "max"),
)

# Whole headers. "task" is the id if no other column is, and otherwise the name.
_EXACT = {
    "id": (
        "id, code, no, nr, num, number, key, ref, uid, task id, activity id, act id, task no, "
        "activity no, task number, activity number, activity code, task code, unique id, codigo, clave, "
        "numero, kennung, nummer, vorgangsnummer, codice, kod, код, номер, 编号, 代号, 番号"
    ),
    "task": (
        "task, tasks, activity, activities, act, ac, job, node, vorgang, aufgabe, aktivitat, tatigkeit, "
        "arbeitspaket, actividad, actividades, tarea, tache, taches, activite, atividade, tarefa, "
        "attivita, taak, activiteit, zadanie, czynnosc, faaliyet, aktivitas, kegiatan, cong viec, работа, "
        "задача, 活动, 任务, 工序, 作業"
    ),
    "name": (
        "name, title, label, desc, description, task name, activity name, beschreibung, bezeichnung, "
        "nombre, descripcion, nom, libelle, nome, descricao, descrizione, naam, omschrijving, nazwa, "
        "opis, название, 名称"
    ),
    "predecessors": (
        "predecessors, pr, pre, prec, pred, preds, after, depends, deps, requires, previous, folgt, ip, "
        "blocked by, 紧前工作, 紧前工序, 前置任务, 先行作業"
    ),
    "successors": "successors, succ, next, followed by, blocks, enables, leads to, 紧后工作, 紧后工序, 後続作業",
    "from": "from, source, tail, i, start node, from node, start event, origin, von, desde, de, origen, origem, van",
    "to": "to, target, head, j, end node, to node, end event, destination, nach, hasta, para, destino, vers, naar",
    "duration": (
        "duration, du, dur, d, t, time, work, law, distribution, days, weeks, months, hours, length, "
        "weight, mean, normal, normal time, normal duration, dauer, zeit, tage, dias, semanas, tiempo, "
        "temps, jours, tempo, tijd, czas, sure, waktu, thoi gian, время, 工期, 时间, 持续时间, 所要日数"
    ),
    "optimistic": "opt, best, best case, low, 乐观时间",
    "most_likely": "ml, mode, likely, 最可能时间",
    "pessimistic": "pess, pes, worst, worst case, high, 悲观时间",
    "crash_duration": "crash, crash time, crash duration",
    "crash_by": "crash by, max crash, max reduction, maximum reduction, allowable reduction",
    "normal_cost": "normal cost, normalkosten, costo normal, coste normal, cout normal, custo normal",
    "crash_cost": "crash cost",
    "crash_cost_per_unit": "slope, cost slope",
    "resource": "resource, resources, level, resource level, ressource, recurso, nivel, niveau, stufe",
    "probability": (
        "probability, prob, p, branch probability, wahrscheinlichkeit, probabilidad, probabilite, probabilidade"
    ),
    "mean_duration": "mean duration",
    "cost": "cost, kosten, costo, coste, cout, custo",
    "min_duration": "min duration, minimum duration",
    "phases": "phases",
    "lower": "lower, lower bound",
    "upper": "upper, upper bound",
    "lag": "lag, lags, lead, lag time, lead lag, delay, offset, zeitabstand, retraso, desfase, decalage",
    "link_type": (
        "link type, relation, relationship, dependency type, relationship type, relation type, predecessor type"
    ),
}
# Parts of headers, tried in order.
_PARTIAL = {
    "lag": r"\blag\b",
    "optimistic": "optimi|otimi|ottimi|optymi|оптими",
    "pessimistic": "pes+imi|pesymi|пессими",
    "most_likely": "likel|probable|provavel|probabile|wahrscheinlich|realist|вероятн",
    "crash_cost_per_unit": r"cost (per|by) |cost (day|week|month|unit|period)\b",
    "crash_cost": "crash.* cost|cost.* crash",
    "crash_duration": "crash.* (time|dur)|(time|dur).* crash",
    "normal_cost": "normal cost",
    "predecessors": r"pred[ea]ce|preced|prereq|depend|dipend|vorgang(er|s?beziehung)|vorgaenger|antece|"
    r"anterior|anterieur|"
    r"voorgang|poprzed|oncul|pendahulu|предшеств",
    "successors": "succes|suces|nachfolg|opvolg|nastepn|последующ",
    "duration": r"\bdura|\bduree|dauer|\bduur|\btime\b|tiempo|trwania|длительн|продолжительн",
}
_DATES = re.compile("start|finish|end|slack|float|early|earliest|late|actual|remaining")
_WORDS = {word: role for role, words in _EXACT.items() for word in words.split(", ")} | {
    r.replace("_", " "): r for r in ROLES
}


@lru_cache(maxsize=4096)
def plain(header: str) -> str:
    """In lower case, without accents, punctuation or a unit in brackets."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID\b)", " ", header[:120])
    letters = "".join(c for c in unicodedata.normalize("NFKD", spaced.casefold()) if not unicodedata.combining(c))
    return " ".join(re.sub(r"\(.*?\)|\[.*?\]|[\W_]", " ", letters).split()) or ("id" if header == "#" else "")


def role_of(header: str) -> tuple[str, int] | None:
    """The role that a header suggests, and how surely: 2 for a whole match and 1 for part of one."""
    if (words := plain(header)) in _WORDS:
        return _WORDS[words], 2
    role = next((role for role, pattern in _PARTIAL.items() if re.search(pattern, words)), None)
    if role is None or len(words.split()) > 6 or (role == "duration" and _DATES.search(words)):
        return None
    return role, 1
