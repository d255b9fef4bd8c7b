"""Many solves: sweeps, sensitivity, random networks and comparisons of methods."""

import lazy_loader

# The names are listed in __init__.pyi. None may also be the name of a module here, which would hide it.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
