# Each run is a Slurm job on a node of its own, so that no other job disturbs its times.
defaults:
  - submitit_slurm

timeout_min: 0  # twice the run's timeout, for it and its serial baseline, and half an hour more
array_parallelism: 16
additional_parameters:
  exclusive: true
  mem: 0  # all of the node's, which exclusive alone does not give; mem_gb replaces it
