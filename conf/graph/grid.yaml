# A grid in k dimensions: Xia and Prasanna's k-Grid.
_target_: harness.graphs.grids.grid
vertices: 1000000  # at most
dimensions: 4
shape: balanced  # or thin: every side but one is 2; or tube: every side but one is a ring of 3, as far as they fit
sides: null  # a list, which overrides the three keys above
directed: false
wrap: false
levels: null  # of a directed grid: keep only this many of a search's levels, at their mean width
triangulated: false  # of a plane grid: cuts each square along a random diagonal
shuffle: false
seed: ${seed}
