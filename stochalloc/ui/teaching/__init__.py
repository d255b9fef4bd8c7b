"""What the dashboard says for itself: explanations, lessons and the glossary. The words are in data files."""
