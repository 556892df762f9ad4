"""Rewrites a compiled kernel so that it tells the model of all that it does."""
