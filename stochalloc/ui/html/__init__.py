"""Pieces of HTML, which know nothing of the page that they go into."""
