"""Reading and writing projects and results."""
