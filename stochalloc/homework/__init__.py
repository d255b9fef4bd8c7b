"""Exercises that are small enough to do by hand, each drawn from a seed, with a worked solution and a key."""
