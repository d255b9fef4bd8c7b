"""Steering a continuous project as it runs: the best policy on its Markov chain. Begin with `equations`."""
