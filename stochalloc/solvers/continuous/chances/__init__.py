"""Deadlines where risks make the chance of being on time a staircase, with flats on which a descent is lost."""
