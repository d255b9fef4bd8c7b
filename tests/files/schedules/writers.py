"""Small files in the forms that scheduling tools write. Every project starts on Monday 1 March 2027."""

import datetime

import stochalloc as sa


def elements(**fields):
    return "".join(f"<{tag}>{text}</{tag}>" for tag, text in fields.items() if text is not None)


def ms_link(uid, kind=1, lag=0, lag_format=7):
    return elements(PredecessorLink=elements(PredecessorUID=uid, Type=kind, LinkLag=lag, LagFormat=lag_format))


def ms_task(uid, days, *links, **fields):
    given = {"UID": uid, "ID": uid, "Name": f"Task {uid}", "OutlineLevel": 1, "Duration": f"PT{8 * days:g}H0M0S"}
    return elements(Task=elements(**given | fields) + "".join(links))


def ms_file(*tasks, calendar="", calendars="", **fields):
    head = elements(**{"StartDate": "2027-03-01T08:00:00", "CalendarUID": 1} | fields)
    standard = elements(Calendar=elements(UID=1, IsBaseCalendar=1) + calendar)
    body = head + elements(Calendars=standard + calendars, Tasks="".join(tasks))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<Project xmlns="http://schemas.microsoft.com/project">{body}</Project>'


def xer_calendar(key, days="23456", hours=("08:00", "16:00"), holidays=(), **fields):
    period = f"(0||0(s|{hours[0]}|f|{hours[1]})())"
    week = "".join(f"\x7f\x7f (0||{day}()({period * (day in days)}))" for day in "1234567")
    serials = [(datetime.date.fromisoformat(day) - datetime.date(1899, 12, 30)).days for day in holidays]
    exceptions = "".join(f"(0||{k}(d|{serial})())" for k, serial in enumerate(serials))
    data = f"(0||CalendarData()((0||DaysOfWeek()({week}))(0||VIEW(ShowTotal|Y)())(0||Exceptions()({exceptions}))))"
    return {"clndr_id": key, "day_hr_cnt": 10, "clndr_data": data} | fields


def xer_task(key, days, **fields):
    given = {"task_id": key, "proj_id": 1, "clndr_id": 1, "task_code": f"A{key}", "task_type": "TT_Task"}
    return given | {"task_name": f'"Task {key}', "remain_drtn_hr_cnt": 8 * days} | fields


def xer_link(source, target, kind="FS", days=0):
    return {"task_id": target, "pred_task_id": source, "pred_type": f"PR_{kind}", "lag_hr_cnt": 8 * days}


def xer_project(key=1, name="Depot", **fields):
    return {"proj_id": key, "proj_short_name": name, "plan_start_date": "2027-03-01 00:00"} | fields


def xer_file(tasks, links=(), **others):
    tables = {"PROJECT": [xer_project()], "CALENDAR": [xer_calendar(1)], "TASK": tasks, "TASKPRED": links} | others
    lines = ["ERMHDR\t19.12\t2027-03-01\tProject"]
    for name, rows in tables.items():
        columns = list(dict.fromkeys(column for row in rows for column in row))
        lines += [f"%T\t{name}", "\t".join(["%F", *columns])] if rows else []
        lines += ["\t".join(["%R", *(str(row.get(column, "")) for column in columns)]) for row in rows]
    return "\r\n".join([*lines, "%E", ""])


def gan_task(key, start, days, *inside, **fields):
    given = {"id": key, "name": f"Task {key}", "start": f"2027-03-{start:02}", "duration": days} | fields
    attributes = " ".join(f'{name.replace("_", "-")}="{value}"' for name, value in given.items())
    return f"<task {attributes}>{''.join(inside)}</task>"


def gan_link(successor, kind=2, days=0, hardness="Strong"):
    return f'<depend id="{successor}" type="{kind}" difference="{days}" hardness="{hardness}"/>'


def gan_file(*tasks, holidays="", saturday=1):
    week = f'<day-types><default-week sun="1" mon="0" sat="{saturday}"/></day-types>'
    return f'<project name="Fair"><calendars>{week}{holidays}</calendars><tasks>{"".join(tasks)}</tasks></project>'


def finishes(project):
    """The early finish of each activity, in working days."""
    model = project.model
    durations = model.planned_durations(model.as_entered())
    return dict(model.by_id(model.precedence.early_finishes(durations).round(9)))


def notes(project):
    return " ".join(project.notes)


def read(content, name, **options):
    return sa.loads(content if isinstance(content, bytes) else content.encode(), name, **options)
