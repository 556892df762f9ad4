# The default: chooses a layout for the graph, and a direction and a number of workers at every level.
_target_: harness.plugins.tuned.search.tuned
parents: false
transpose: true  # false keeps a directed graph top-down, and spares the memory of its transpose
layout: true  # false never makes a copy of the graph in an order that suits the search
once: false  # true prepares nothing, as the first calls of harness.bfs do
