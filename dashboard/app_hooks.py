"""Panel calls this when the server starts, before the first visitor."""

from stochalloc.ui.rehearsal import compile_ahead


def on_server_loaded(server_context: object) -> None:
    compile_ahead()
