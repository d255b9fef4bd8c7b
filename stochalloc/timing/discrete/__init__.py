"""The exact engine for discrete durations: variable elimination."""
