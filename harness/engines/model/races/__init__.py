"""Runs a kernel on simulated workers to find races, indices out of bounds and harmful schedules."""
