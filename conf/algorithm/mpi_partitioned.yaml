# Direction-optimizing BFS on MPI ranks, each of which holds a slice of the graph.
_target_: harness.plugins.distributed.mpi_partitioned.mpi_partitioned
alpha: 15
beta: 18
parents: false
