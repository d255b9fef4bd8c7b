"""Many solves: sweeps, sensitivity, random networks and comparisons of methods."""
