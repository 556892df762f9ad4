"""Builds a graph on MPI ranks, none of which holds it whole. It equals the one that one process builds."""
