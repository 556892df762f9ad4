"""Proves an answer right, in one process or on ranks."""
