"""The exact engine for exponential and Erlang durations: an acyclic Markov chain."""
