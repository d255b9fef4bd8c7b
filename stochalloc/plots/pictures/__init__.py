"""The pictures: each turns a result into marks."""
