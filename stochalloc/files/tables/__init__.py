"""Tables as people keep them: from text or a workbook to a grid of cells, to columns with roles, to a project."""
