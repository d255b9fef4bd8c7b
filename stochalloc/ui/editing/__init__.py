"""The tables in which a project is edited: from a project to cells, and from typed cells to a project."""
