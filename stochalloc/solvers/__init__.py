"""Which allocation is best: one file for each method."""
