# @package _global_
# Every threaded algorithm 2,000 times for each graph and number of threads, to bring races out.
defaults:
  - override /graph: uniform
graph:
  vertices: 6000
roots: 100
repeats: 20
timeout: 900
trace: false
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      graph.degree: 3,16
      algorithm: glob(*,exclude=[cell_*,mpi_*,gap,graphblas,igraph,networkit,scipy])
      workers: 2,3
