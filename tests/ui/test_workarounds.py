"""Each workaround still works, and Panel still has what it leans on."""

import asyncio
import inspect
import re
import socket
import subprocess
import sys

import panel as pn
import pytest
from bokeh.document import Document
from bokeh.protocol.messages.patch_doc import patch_doc
from bokeh.server.contexts import ApplicationContext, BokehSessionContext
from bokeh.server.session import ServerSession
from panel.custom import JSComponent
from panel.io import document as internals
from panel.io import notebook
from panel.io.resources import Bundle
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

import stochalloc as sa
from stochalloc.ui.runtime import workarounds
from tests.browsing import serving


def test_panel_has_either_the_fault_in_writing_or_its_mend():
    has_fault = hasattr(internals, "_WRITE_MSGS")
    assert has_fault == (tuple(map(int, pn.__version__.split(".")[:2])) < (1, 10))
    assert not has_fault or workarounds.WRITING is internals._WRITE_BLOCK


def test_a_change_waits_for_the_message_being_written(monkeypatch):
    document, callbacks, changes = Document(), [], []
    monkeypatch.setattr(document, "add_next_tick_callback", callbacks.append)
    monkeypatch.setattr(workarounds, "WRITING", writing := {document: True})

    async def deliver():
        workarounds.deliver(document, lambda: changes.append(bool(writing)))
        task = asyncio.create_task(callbacks[0]())
        await asyncio.sleep(0.02)
        writing.clear()
        await task

    asyncio.run(deliver())
    assert changes == [False]


def test_bokeh_still_tells_of_its_loop_and_its_connections():
    assert isinstance(ServerSession.connection_count, property)
    assert isinstance(ApplicationContext.io_loop, property)
    assert isinstance(BokehSessionContext.session, property)


def test_the_extension_is_loaded_inline_and_only_if_the_user_has_not(monkeypatch):
    assert "_loaded = True" in inspect.getsource(pn.extension)
    calls = []

    def extension(**options):
        calls.append(options)
        extension._loaded = True

    extension._loaded = False
    monkeypatch.setattr(pn, "extension", extension)
    workarounds.load_extension()
    workarounds.load_extension()
    assert calls == [{"inline": True}]


def test_our_script_loads_bokeh_without_panels_wait(monkeypatch):
    parameters = inspect.signature(notebook._autoload_js).parameters  # they differ between versions of Panel
    required = [name for name, parameter in parameters.items() if parameter.default is parameter.empty]
    nothing = {name: {} for name in required} | {"bundle": Bundle()}

    def last_statement():
        script = notebook._autoload_js(**nothing)
        return script.removesuffix("}(window));").strip().splitlines()[-1].strip()

    def extension(**_):
        assert last_statement() == "load_or_wait()"
        extension._loaded = True

    extension._loaded = False
    monkeypatch.setattr(pn, "extension", extension)
    workarounds.load_extension()
    assert extension._loaded and last_statement() == "setTimeout(load_or_wait, 100)"


def test_vs_code_without_jupyter_bokeh_gets_a_sentence(monkeypatch):
    assert "VSCODE_PID" in inspect.getsource(pn.extension)
    monkeypatch.setenv("VSCODE_PID", "1")
    assert not workarounds.lacks_jupyter_bokeh()
    monkeypatch.setitem(sys.modules, "jupyter_bokeh", None)
    shown, _ = sa.ui.Explorer()._repr_mimebundle_()
    assert "pip install jupyter_bokeh" in shown["text/plain"]


@pytest.mark.parametrize("kind", [JSComponent, workarounds.Component])
def test_only_our_component_is_heard_and_offline_in_an_ipywidget(kind):
    component = type("Probe", (kind,), {"_esm": "export function render() {}"})()
    with pn.config.set(comms="ipywidgets"):
        widget = pn.ipywidget(pn.Column(component))
    sent = []
    widget.send = sent.append
    component._send_msg("ahoy")
    is_ours = kind is workarounds.Component
    assert str(sent).count("ahoy") == is_ours
    assert any(hasattr(sheet, "url") for sheet in widget._model.children[0].stylesheets) != is_ours


@pytest.mark.parametrize("kind", [pn.Column, workarounds.GuestRoom])
def test_only_our_room_keeps_an_event_that_comes_with_one_about_a_removed_model(kind):
    room = kind(pn.widgets.TextInput(), pn.widgets.TextInput())
    document = Document()
    document.add_root(column := room.get_root(document))
    removed, kept = column.children
    column.children = [kept]
    events = [{"kind": "ModelChanged", "model": {"id": own.id}, "attr": "value", "new": "x"} for own in (removed, kept)]
    patch_doc({}, {}, {"events": events}).apply_to_document(document)
    assert (kept.value == "x") == (kind is workarounds.GuestRoom)


def test_only_a_server_tunes_its_process():
    code = (
        "import gc, sys, stochalloc as sa; before = sys.getswitchinterval(); sa.ui.dashboard(); "
        "assert (sys.getswitchinterval(), gc.get_freeze_count()) == (before, 0); "
        "sa.ui.runtime.workarounds.tune_process(); assert sys.getswitchinterval() < before and gc.get_freeze_count()"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_page_is_served_over_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("this machine has no IPv6")

    async def visit(url):
        page = await AsyncHTTPClient().fetch(url, request_timeout=120)
        token = re.search(r'"token":\s*"([^"]+)"', page.body.decode())[1]
        request = HTTPRequest(f"ws{url[4:]}/ws", headers={"Origin": url})
        connection = await websocket_connect(request, subprotocols=["bokeh", token])
        first = await connection.read_message()
        connection.close()
        return first

    with serving("stochalloc", "serve", "--address", "::1", "--port", "{port}", host="::1") as server:
        url = server.url.replace("localhost", "[::1]")
        assert "ACK" in asyncio.run(visit(url)) and url in server.output()


def test_the_installed_versions_can_draw_a_markdown_pane():
    assert "strong" in pn.pane.Markdown("**Bold**").get_root().text
