"""Whatever listens to controls has a method `on_name` for each name that it answers to."""

from .screen import Event


class Listener:
    def handle(self, event: Event) -> None:
        """An unknown name comes from a control that has just left the page, and is ignored."""
        method = getattr(self, f"on_{event.name}", None)
        if method is not None:
            method(event)
