"""The parts of the page around a view, each drawn from the state."""
