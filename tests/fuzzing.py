"""Settings for Hypothesis. For a long run, multiply the examples: FUZZ=30 pytest -k fuzz."""

import os

from hypothesis import HealthCheck, settings


def fuzz(examples):
    """Seeded, so that a run can be repeated."""
    count = examples * int(os.environ.get("FUZZ", 1))
    return settings(
        max_examples=count, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
    )
