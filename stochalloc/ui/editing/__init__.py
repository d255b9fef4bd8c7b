"""Bringing a project in, and changing it in tables."""
