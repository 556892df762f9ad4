"""The functions that `harness` offers to Python programs."""
