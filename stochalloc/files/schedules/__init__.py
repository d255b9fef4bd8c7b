"""Files from scheduling tools. Each reader gives rows and a clock, from which `building` makes the project."""
