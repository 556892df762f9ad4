"""Carries out jobs: sweeps, trials, isolation, launchers and provenance."""
