# Gayatri and Baruah's search on the Cell: each SPE explores its own subgraphs.
_target_: harness.plugins.cell.algorithms.cell_subgraph
least_share: 64  # n: the PPE explores alone until every SPE can have more than this
double_buffering: true
first_neighbour: false  # true is the paper's design, which is right only on trees directed away from the root; false is the safe variant
