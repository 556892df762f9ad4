"""Makes a profile of this host from micro-benchmarks. None of them is a search."""
