"""Run with `panel serve dashboard`; Panel runs this once for each visitor."""

from stochalloc.ui import dashboard

dashboard().servable(title="stochalloc")
