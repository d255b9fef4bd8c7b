"""Projects whose durations are all fixed: textbook crashing, and its kin with curves."""
