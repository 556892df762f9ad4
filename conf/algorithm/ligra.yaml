# Ligra's BFS: edgeMap with a sparse and a dense step, on fork and join.
_target_: harness.plugins.acar.ligra.ligra
dense: true  # false leaves the sparse step alone, which is PBBS's top-down search
threshold: null  # the frontier's vertices and edges above which a step is dense; by default the graph's arcs / 20
