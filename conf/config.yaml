# The defaults of every run. docs/running.md explains each key in full.
defaults:
  - _self_
  - graph: kronecker
  - algorithm: tuned
  - machine: host
  - experiment: null

graph:
  # How any graph's vertices are numbered: given, random, degree (the highest first) or rcm.
  order: given
# The number of threads or MPI ranks. null means all that the machine has, or one for a serial algorithm.
workers: null
# weak grows a generated graph in proportion to the workers, from the size that its keys give for one.
scaling: strong
# How many random vertices to search from. null means the generator's own start vertex if it has one,
# and otherwise 8, or 1 on a simulated Cell.
roots: null
# Or the one vertex to search from, by its name or number in the graph.
root: null
# Choose only roots that reach at least this fraction of the vertices, such as 0.25.
min_reach: null
# The number of trials (timed searches) from each root. null means 3 in each process, or 1 on a simulated
# machine, where each repeat interleaves the workers differently.
repeats: null
# The number of fresh processes over which a measured run's repeats are spread. With 3 or more, its
# confidence intervals also cover what differs between processes.
processes: 1
# The number of untimed searches before the trials. A simulated machine makes at most one before a trial.
warmup: 1
# The random seed for choosing roots, for interleaving simulated workers, and for generating the graph
# unless graph.seed is set.
seed: 0
# The time limit of a whole run in seconds, or of each of its processes. null means none.
timeout: 3600
# Record what each worker does at each level, for one search from the first root.
trace: true
# Alternate between the runs on one graph, trial by trial, so that background noise affects them equally.
# All of them must then fit in memory at once.
interleave: false
# graph500 adds that benchmark's statistics below the table. rivals adds the first algorithm's speed-up
# over the fastest of the others.
summary: table
# Further columns of the table: any of memory, edges_examined and rounds.
columns: []
# The folder for the results. null means a new one under outputs/. Runs that it already holds are reused.
out: null
