"""What each control does, as a function from a state and an event to the next state."""

from . import editing, importing, lessons, navigation, projects, saving, settings
from .handlers import Outcome, Tools, handler_of, respond

__all__ = [
    "Outcome",
    "Tools",
    "editing",
    "handler_of",
    "importing",
    "lessons",
    "navigation",
    "projects",
    "respond",
    "saving",
    "settings",
]
