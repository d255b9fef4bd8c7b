"""Methods for projects with resource levels: the best chance of ending on time within a budget."""
