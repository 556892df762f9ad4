"""Real threads on this host."""
