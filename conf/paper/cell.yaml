# Gayatri and Baruah: BFS on the Cell Broadband Engine.
# The paper gives no number, and no graph. So each claim is tested as a direction.
# Its design is right only on trees directed away from the root, and is judged on one
# whose vertices all have the same arity, as section 4 asks.
ranges_at: quick
sizes:
  quick: {arities: "[8,8,8,8,8,8]", tree: 299593, n: 50000}
  paper: {arities: "[8,8,8,8,8,8,8]", tree: 2396745, n: 1000000}

inputs:
  - fact: the most parents of a vertex of {graph.name}
    source: Section 3's rule of the first neighbour
    applies: graph.name == 'trees'
    ours: counted.most_parents
    test: at most 1
  - fact: the depth of {graph.name}
    source: Section 3's 8 bits of level
    applies: "True"
    ours: counted.depth
    test: at most 255
  - fact: the greatest arity of the even tree, over the mean
    source: Section 4's nearly equal arities
    applies: graph.name == 'trees' and len(graph.arities) > 2
    ours: counted.degrees.max() / counted.degrees[counted.degrees > 0].mean()
    test: at most 1.1

experiments:
  paper: >
    machine=cell_be graph=trees graph.vertices={tree} graph.arities={arities} algorithm=cell_subgraph
    algorithm.first_neighbour=true workers=1,2,4,8
  single: >
    machine=cell_be graph=trees graph.vertices={tree} graph.arities={arities} algorithm=cell_subgraph
    algorithm.first_neighbour=true algorithm.double_buffering=false workers=1,8
  rivals: machine=cell_be graph=trees graph.vertices={tree} graph.arities={arities} algorithm=cell_naive,cell_partitioned
  # Three wide trees, each below one leaf of the last: a few subgraphs have nearly all the vertices.
  uneven: >
    machine=cell_be graph=trees graph.vertices={tree} graph.arities=[1024,{tree // 3100}] algorithm=cell_subgraph
    algorithm.first_neighbour=true
  safe: machine=cell_be graph=uniform graph.vertices={n} algorithm=cell_subgraph,cell_partitioned
  shortcut:
    run: machine=cell_be graph=uniform graph.vertices={n} algorithm=cell_subgraph algorithm.first_neighbour=true
    may_be_wrong: true

claims:
  - claim: Time falls with every doubling of the SPEs.
    measure: the least gain
    own: true
    source: Figure 3
    published: nothing
    ours: least(run('paper', workers=w).seconds / run('paper', workers=2 * w).seconds for w in (1, 2, 4))
    direction: above
    controls: &unbounded
      - at_fault: the model
        cause: the PPE's serial steps take most of the time, and its speed is assumed
        change: machine.ppe_gb_per_s=1000 machine.ppe_miss_ns=1
      - at_fault: our setting
        cause: on our tree an SPE has so little to do for a record that the PPE and main memory's bandwidth bound the time
        change: machine.ppe_gb_per_s=1000 machine.ppe_miss_ns=1 machine.memory_gb_per_s=1000
  - claim: Eight SPEs beat one.
    measure: the time on 1 over that on 8
    source: Figure 3
    published: implied
    ours: run('paper', workers=1).seconds / run('paper', workers=8).seconds
    direction: above
    controls: *unbounded
  # The paper's DMA is one transfer, and a list sends many as one command.
  - for: "[('cell_naive', 'the straightforward design', 'implied'), ('cell_partitioned', 'that of Villa et al.', 'drastically fewer')]"
    claim: "On a tree, the design makes fewer DMAs than {row[1]}{'.' * (row[0] == 'cell_naive')}"
    measure: the rival's count over its own
    source: Sections 1 and 2
    published: "{row[2]}"
    ours: >
      either((run('rivals', algorithm=row[0]).counted(c) / run('paper', workers=8).counted(c) for c in ('dma_count', 'dma_commands')),
             'whether a list counts as one DMA')
    direction: above
  - for: "[('cell_naive', 'the straightforward design.'), ('cell_partitioned', 'that of Villa et al.')]"
    claim: "On a tree, it sends fewer messages than {row[1]}"
    measure: the rival's count over its own
    source: Sections 2 and 4
    published: fewer
    ours: >
      sum(run('rivals', algorithm=row[0]).counted(c) for c in ('mailbox_messages', 'spe_to_spe_messages'))
      / sum(run('paper', workers=8).counted(c) for c in ('mailbox_messages', 'spe_to_spe_messages'))
    direction: above
  - for: "[('cell_naive', 'the straightforward design.', 'implied'), ('cell_partitioned', 'that of Villa et al.', 'better results')]"
    claim: "On a tree, it is faster than {row[1]}"
    measure: the rival's time over its own
    source: Sections 2 and 4
    published: "{row[2]}"
    ours: run('rivals', algorithm=row[0]).seconds / run('paper', workers=8).seconds
    direction: above
    controls: *unbounded
  - claim: On a random graph, the safe variant is faster than the design of Villa et al.
    measure: the rival's time over its own
    own: true
    source: Section 4
    published: nothing
    ours: run('safe', algorithm='cell_partitioned').seconds / run('safe', algorithm='cell_subgraph').seconds
    beside:
      the ratio of their DMAs: run('safe', algorithm='cell_partitioned').counter('dma_count') / run('safe', algorithm='cell_subgraph').counter('dma_count')
    direction: above
    controls:
      - at_fault: our setting
        cause: the safe variant passes marks through main memory, and so makes more DMAs
        change: machine.element_ns=0 machine.memory_gb_per_s=1000
  - claim: Double buffering hides the latency of DMA.
    measure: on 8 SPEs, the time without it over the time with
    source: Section 5
    published: overshadowed
    ours: run('single', workers=8).seconds / run('paper', workers=8).seconds
    direction: above
    controls: *unbounded
  - claim: Double buffering pays on one SPE.
    measure: the time without it over the time with
    own: true
    source: Section 5
    published: nothing
    ours: run('single', workers=1).seconds / run('paper', workers=1).seconds
    direction: above
  - claim: Even arities give an even load.
    measure: the busiest SPE's edges over the mean
    source: Section 4
    published: almost the same
    ours: run('paper', workers=8).counted('imbalance')
    size: 1
  - claim: Uneven arities give a less even load.
    measure: that imbalance over the one on even arities
    source: Section 4
    published: implied
    ours: run('uneven').counted('imbalance') / run('paper', workers=8).counted('imbalance')
    direction: above
  - claim: On a tree, checking the first neighbour is enough.
    measure: valid runs, of one
    source: Section 3
    published: enough
    ours: run('paper', workers=8).is_valid
    test: at least 1
  - claim: On a general graph, checking the first neighbour is enough.
    measure: valid runs on a random graph, of one
    source: Section 3
    published: enough
    ours: run('shortcut').is_valid
    test: at least 1
    controls:
      - at_fault: the paper
        cause: a marked first neighbour says nothing of the others, once vertices have several parents
        change: algorithm.first_neighbour=false

figures:
  - figure: Figure 3, of which our copy has only the caption
    across: SPEs
    measure: speed-up over one SPE
    for: "[2, 4, 8]"
    at: row
    ours: run('paper', workers=1).seconds / run('paper', workers=row).seconds

untested:
  - claim: The times of Figure 3.
    source: Figure 3
    reason: Our copy lacks the figure, and the text gives no number.
  - claim: It makes fewer DMAs than its rivals, and is faster, on graphs other than trees.
    source: Sections 1 and 2
    reason: The design gives wrong answers there. One row of our own tests the safe variant.
