# @package _global_
# tuned 2,000 times for each of its shared steps. It keeps the small graphs of stress on one thread.
roots: 100
repeats: 20
timeout: 900
trace: false
cases:
  - [graph=kronecker, graph.scale=15]  # bottom-up
  - [graph=kronecker, graph.scale=15, algorithm.once=true]  # the same without hubs
  - [graph=rmat, graph.scale=15, algorithm.transpose=false, algorithm.parents=true]  # dense steps
  - [graph=grid, graph.dimensions=3, graph.vertices=216000, algorithm.parents=true]  # tiles
  - [graph=uniform, graph.vertices=100000, graph.degree=6, graph.band=500, algorithm.layout=false]  # waves
  - [graph=grid, 'graph.sides=[200,30,30]', algorithm.layout=false]  # the same on a lattice
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      workers: 2,3
