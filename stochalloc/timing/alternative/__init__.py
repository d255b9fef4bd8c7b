"""The exact engine for alternative networks: convolution on a lattice."""
