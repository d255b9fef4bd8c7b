"""A visitor who speaks Bokeh's protocol as a browser would, but paints nothing."""

import asyncio
import json
import re
import time
import uuid

from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

import stochalloc as sa
from stochalloc.plots.drawing.style import figure, percent


class Student:
    def __init__(self, example):
        self.example, self.heard = example, []
        self.dates = {figure(sa.example(example).with_defaults().due_date)}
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
