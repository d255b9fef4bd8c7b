"""A visitor who speaks Bokeh's protocol as a browser would, but paints nothing."""

import asyncio
import json
import re
import time
import uuid
from base64 import b64encode

from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

import stochalloc as sa
from stochalloc.model.wording import figure, percent


class Student:
    """`regions` is what their screen holds, and `heard` every message that changed it."""

    def __init__(self, example):
        self.example = example
        self.dates = {figure(sa.example(example).with_defaults().due_date)}
        self.heard = []
        self.regions = {}
        self._sent = 0
        self._reply = {"heard": {}, "busy": True}
        self._news = asyncio.Event()

    async def knock(self, url, query=""):
        """Fetch the page and its document, which is returned as text."""
        page = await AsyncHTTPClient().fetch(f"{url}/?example={self.example}{query}", request_timeout=300)
        token = re.search(r'"token":\s*"([^"]+)"', page.body.decode())[1]
        self._socket = await websocket_connect(f"ws{url[4:]}/ws", subprotocols=["bokeh", token], max_message_size=10**9)
        self._reader = asyncio.create_task(self._listen())
        await self.hear("ACK")
        await self._send("PULL-DOC-REQ", {})
        return await self.hear('"roots"')

    async def arrive(self, url, query=""):
        self._models = list(_objects(json.loads(await self.knock(url, query))))
        await self._event("document_ready", [])
        await self._greet()
        self.heard.clear()
        return self

    async def _greet(self):
        self.first_wait = await self.do("page.hello", {"projects": [], "sizes": {}, "theme": "light"})

    async def say(self, key, value="", arg="", how=""):
        self._sent += 1
        screen = self._model(lambda attributes: attributes.get("class_name") == "Screen")
        data = _coded({"key": key, "value": value, "arg": arg, "how": how, "number": self._sent, "sender": "student"})
        await self._event("data_event", [["model", {"id": screen}], ["data", data]])

    async def do(self, key, value="", arg="", how=""):
        """The seconds until everything that follows from it has arrived."""
        began = time.perf_counter()
        await self.say(key, value, arg, how)
        async with asyncio.timeout(300):
            while self._reply["busy"] or self._reply["heard"].get("student", 0) < self._sent:
                self._news.clear()
                await self._news.wait()
        return time.perf_counter() - began

    async def move(self, due_date):
        """The seconds until the completion-time plot shows the new date."""
        self.dates.add(figure(due_date))
        self.due_date = due_date
        began, since = time.perf_counter(), len(self.heard)
        await self.say("set.due_date", str(due_date))
        await self.hear(f"due date of {figure(due_date)} ", since)
        return time.perf_counter() - began

    async def upload(self, name, content):
        await self.do("page.tab", arg="Project")
        piece = {"name": name, "size": len(content), "index": 0, "count": 1, "bytes": b64encode(content).decode()}
        return await self.do("import.upload", piece, how="uploaded")

    async def hear(self, words, since=0):
        async with asyncio.timeout(120):
            while not (found := next((message for message in self.heard[since:] if words in message), None)):
                since = len(self.heard)
                self._news.clear()
                await self._news.wait()
        return found

    def check(self):
        """Whether the final answer is right, and whether every date seen was this visitor's own."""
        expected = sa.solve(sa.example(self.example).replace(due_date=self.due_date)).on_time_probability
        final = re.search(r"On time</span><b>([^<]+)<", self.regions["headline"])[1]
        dates = set(re.findall(r"due date of ([\d.]+) ", "".join(self.heard)))
        return final == percent(expected), dates <= self.dates

    def leave(self):
        self._socket.close()

    async def _listen(self):
        while (message := await self._socket.read_message()) is not None:
            if isinstance(message, str):
                self.heard.append(message)
                self._take_in(message)
                self._news.set()

    def _take_in(self, message):
        for event in json.loads(message).get("events", []) if "esm_event" in message else []:
            if event["kind"] == "MessageSent":
                self._reply = json.loads(dict(event["msg_data"]["values"]["entries"])["data"])
                self.regions |= self._reply["regions"]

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


def _coded(value):
    if isinstance(value, dict):
        return {"type": "map", "entries": [[key, _coded(part)] for key, part in value.items()]}
    return value


def _objects(node):
    if isinstance(node, dict) and node.get("type") == "object" and "id" in node:
        yield node
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from _objects(child)
