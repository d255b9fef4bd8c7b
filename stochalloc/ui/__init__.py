"""The dashboard and the notebook widget."""

from .dashboard import dashboard
from .explorer import Explorer

__all__ = ["Explorer", "dashboard"]
