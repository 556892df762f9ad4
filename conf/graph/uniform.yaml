# Uniformly random edges: Xia and Prasanna's Rand.
_target_: harness.graphs.uniform.uniform
vertices: 1000000
degree: 16
directed: false
band: null  # puts the vertices on a ring, and joins only those that are at most this far apart
shuffle: false
seed: ${seed}
