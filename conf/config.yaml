defaults:
  - _self_
  - graph: kronecker
  - algorithm: tuned
  - machine: host
  - experiment: null

workers: null  # all that the machine has; one for a serial algorithm
roots: null  # how many random roots; by default the graph's own source if it has one, and otherwise 8, or 1 on a Cell profile
root: null  # one root, by its label
min_reach: null  # draws roots only from those that reach this share of the vertices, such as 0.25
repeats: null  # timed searches from each root: 3, or 1 on a modelled machine, where each has another schedule
warmup: 1  # untimed searches before them; on a profile at most one
seed: 0  # of the roots, of a modelled schedule, and of a generated graph unless graph.seed is set
timeout: 3600  # seconds for a whole run, or null
trace: true  # record every level of a search from the first root
interleave: false  # the runs on one graph take turns, a trial each; all of them are in memory at once
summary: table  # graph500 adds that specification's statistics, and rivals sets the first algorithm against the rest
out: null  # a new folder under outputs/; naming an existing one resumes it
