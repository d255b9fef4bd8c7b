"""Methods for alternative networks, in which only one path is run and the budget applies to each."""
