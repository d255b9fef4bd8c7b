"""A project as it runs: earned value, and how its forecast has moved."""
