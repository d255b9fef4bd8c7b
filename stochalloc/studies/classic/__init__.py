"""What a first course teaches: the critical path method, classic PERT, and crashing."""
