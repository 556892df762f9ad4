"""An emulated Cell Broadband Engine: rank 0 is the PPE, and every other rank an SPE. See `docs/mpi.md`."""
