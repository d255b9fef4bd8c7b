"""The tabs of the explorer, by kind of project."""

from .base import Tab
from .overview import Overview

TABS: dict[str, list[type[Tab]]] = {"continuous": [Overview]}
