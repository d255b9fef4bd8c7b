"""A picture as SVG, PDF or PNG, drawn by Matplotlib from the same marks. Only what is saved imports it."""
