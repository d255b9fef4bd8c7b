"""What the dashboard says for itself: explanations and lessons. The words are in data files."""
