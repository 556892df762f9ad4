# @package _global_
# tuned 10,000 times for each of its shared steps. It keeps the small graphs of stress on one thread.
roots: 100
repeats: 100
timeout: 3600
trace: false
cases:
  - [graph=kronecker, graph.scale=16]  # bottom-up
  - [graph=rmat, graph.scale=16, algorithm.transpose=false, algorithm.parents=true]  # top-down
  - [graph=grid, graph.dimensions=3, graph.vertices=216000]  # tiles
  - [graph=grid, graph.dimensions=3, graph.vertices=216000, algorithm.layout=false]  # waves
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      workers: 2,3
