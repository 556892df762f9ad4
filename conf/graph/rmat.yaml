# R-MAT with free parameters, as Zhang uses it.
_target_: harness.graphs.rmat.rmat
scale: 19  # 2^scale vertices
vertices: null  # any number, in place of the scale
degree: 16
distinct: false  # whether to draw again for each self-loop or repeated edge
# Graph500's probabilities:
a: 0.57
b: 0.19
c: 0.19
directed: true
shuffle: false
seed: ${seed}
