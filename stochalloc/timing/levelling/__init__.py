"""Shared resources: who goes first when a capacity is short, with fixed durations and with random ones."""
