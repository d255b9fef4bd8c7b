"""The engine for everything else: one sampler, and the estimates made from it."""
