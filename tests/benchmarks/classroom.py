"""A class on one server, on localhost. Each visitor speaks Bokeh's protocol as a browser would, but paints nothing."""

import asyncio
import json
import re
import time
import uuid

import numpy as np
import psutil
from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

import stochalloc as sa
from stochalloc.files import project_file
from stochalloc.plots.style import figure, percent
from tests.benchmarks.measuring import seconds, show
from tests.benchmarks.scale import wide_project
from tests.browsing import serving

_VISITORS, _SECONDS, _VISITS = 30, 60, 200
_EXAMPLES = ("three_activities", "seventeen_states", "house", "levels_reducible", "time_cost_1")


class Student:
    def __init__(self, example):
        self.example, self.heard, self.dates = example, [], set()
        self._news = asyncio.Event()

    async def arrive(self, url, query=None):
        page = await AsyncHTTPClient().fetch(f"{url}/?example={query or self.example}", request_timeout=300)
        token = re.search(r'"token":\s*"([^"]+)"', page.body.decode())[1]
        self._socket = await websocket_connect(f"ws{url[4:]}/ws", subprotocols=["bokeh", token], max_message_size=10**9)
        self._reader = asyncio.create_task(self._listen())
        await self.hear("ACK")
        await self._send("PULL-DOC-REQ", {})
        self._models = list(_objects(json.loads(await self.hear('"roots"'))))
        await self._event("document_ready", [])
        if query == "own":
            await self.hear('"asked"')
            await self.open("")
        await self.hear("due date of")
        self.heard.clear()
        return self

    async def move(self, due_date):
        """The seconds until the completion-time plot shows the new date."""
        self.dates.add(figure(due_date))
        self.due_date, began, since = due_date, time.perf_counter(), len(self.heard)
        slider = self._model(lambda attributes: attributes.get("label") == "Due date")
        await self._patch({"kind": "ModelChanged", "model": {"id": slider}, "attr": "value", "new": due_date})
        await self.hear(f"due date of {figure(due_date)} ", since)
        return time.perf_counter() - began

    async def open(self, text):
        keeper = self._model(lambda attributes: attributes.get("class_name") == "Keeper")
        await self._event(
            "data_event", [["model", {"id": keeper}], ["data", {"type": "map", "entries": [["project", text]]}]]
        )

    async def hear(self, words, since=0):
        async with asyncio.timeout(120):
            while not (found := next((message for message in self.heard[since:] if words in message), None)):
                since = len(self.heard)
                self._news.clear()
                await self._news.wait()
        return found

    def check(self):
        """Whether the final answer is right, and whether every date seen was this visitor's own."""
        everything = "".join(self.heard)
        expected = sa.solve(sa.example(self.example).replace(due_date=self.due_date)).on_time_probability
        final = re.findall(r"On time</span><b>([^<]+)<", everything)[-1]
        return final == percent(expected), set(re.findall(r"due date of ([\d.]+) ", everything)) <= self.dates

    def leave(self):
        self._socket.close()

    async def _listen(self):
        while (message := await self._socket.read_message()) is not None:
            if isinstance(message, str):
                self.heard.append(message)
                self._news.set()

    def _model(self, matches):
        return next(model["id"] for model in self._models if matches(model.get("attributes", {})))

    async def _event(self, name, values):
        event = {"type": "event", "name": name, "values": {"type": "map", "entries": values}}
        await self._patch({"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event})

    async def _patch(self, event):
        await self._send("PATCH-DOC", {"events": [event]})

    async def _send(self, kind, content):
        for part in ({"msgid": uuid.uuid4().hex, "msgtype": kind}, {}, content):
            await self._socket.write_message(json.dumps(part))


def _objects(node):
    if isinstance(node, dict) and node.get("type") == "object" and "id" in node:
        yield node
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from _objects(child)


async def lesson(students, duration, rng):
    """Each student moves the due date, looks at the result for one to five seconds, and moves it again."""
    end, times = time.monotonic() + duration, []

    async def work(student):
        usual = sa.example(student.example).with_defaults().due_date
        await asyncio.sleep(rng.uniform(0, 3))
        while time.monotonic() < end:
            if figure(date := round(usual * rng.uniform(0.7, 1.3), 2)) not in student.dates | {figure(usual)}:
                times.append(await student.move(date))
                await asyncio.sleep(rng.uniform(1, 5))

    await asyncio.gather(*map(work, students))
    return (
        f"{len(times)} moves; median {seconds(np.median(times))}, 95th percentile {seconds(np.percentile(times, 95))}"
    )


async def visits(url, count):
    for visit in range(count):
        (await Student(_EXAMPLES[visit % len(_EXAMPLES)]).arrive(url)).leave()
    await asyncio.sleep(20)  # until the server has let the sessions go


async def measure(server):
    process, rng = psutil.Process(server.process.pid), np.random.default_rng(0)
    students = [await Student(_EXAMPLES[k % len(_EXAMPLES)]).arrive(server.url) for k in range(1, _VISITORS)]
    heavy = await Student("three_activities").arrive(server.url, "own")
    show(f"{_VISITORS} visitors for {_SECONDS} s", await lesson([heavy, *students], _SECONDS, rng))
    await heavy.open(project_file.write(wide_project(5000, float)))
    show("the others, while one loads 5,000 activities", await lesson(students, _SECONDS / 2, rng))
    right, private = zip(*(student.check() for student in students))
    show("stale final answers; visitors who saw another's data", f"{right.count(False)}; {private.count(False)}")
    working = "<progress" in "".join(heavy.heard[-3:])
    for student in (heavy, *students):
        student.leave()
    await asyncio.sleep(2)
    process.cpu_percent()
    await asyncio.sleep(2)
    show(
        f"processor use 2 s after all leave ({'mid-solve' if working else 'idle'})",
        f"{process.cpu_percent():.0f}% of a core",
    )
    await visits(server.url, 20)
    before = process.memory_info().rss
    await visits(server.url, _VISITS)
    show(
        f"memory before and after {_VISITS} more visits",
        f"{before / 1e6:.0f} MB, {process.memory_info().rss / 1e6:.0f} MB",
    )
    show("errors in the server's log", str(server.output().count("Traceback")))


def run(_):
    with serving("stochalloc", "serve", "--port", "{port}") as server:
        asyncio.run(measure(server))
