"""Limits on what is read, set far above real use so that a damaged or hostile file is refused quickly."""

FILE_BYTES = 20_000_000
SCHEDULE_BYTES = 150_000_000  # MS Project writes up to 20 kB of XML for each task
WORKBOOK_BYTES = 50_000_000  # once unpacked
LESSON_BYTES = 1_000_000
TABLE_CELLS = 2_000_000
ACTIVITIES = 50_000
LINKS = 1_000_000
LEVELS = 100  # of one activity
PHASES = 1_000  # of one activity
OUTCOMES = 1_000  # of one discrete law
FORMULA_LENGTH = 500
FORMULA_DEPTH = 50
MAGNITUDE = 1e15  # of any number, and of any part of a formula

VISITORS = 100  # of one server at once, by default: a limit for speed, and not for safety
