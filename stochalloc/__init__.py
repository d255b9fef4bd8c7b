"""Resource allocation in project networks with random durations.

>>> import stochalloc as sa
>>> plan = sa.solve(sa.example("three_activities").replace(due_date=12))
>>> round(plan.mean, 2)
14.39
"""

import lazy_loader

__version__ = "0.3.0"

# The names are listed in __init__.pyi. Each loads on first use, since NumPy, Numba and Panel are slow to import.
__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [name for name in _names if name not in ("plots", "ui")]
