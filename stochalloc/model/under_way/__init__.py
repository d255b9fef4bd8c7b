"""A project under way: what has happened by the status date, and what is left."""
