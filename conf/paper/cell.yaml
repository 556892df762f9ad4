# Gayatri and Baruah: BFS on the Cell Broadband Engine.
# The paper gives no number, and no graph. So each claim is tested as a direction.
# Its design is right only on trees directed away from the root, and is judged on one
# whose vertices all have the same arity, as section 4
# asks. Beside it stands our safe variant, on a random graph.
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
  # The PPE's copying and OUTPUT are serial, and its speed is an assumption. This is the most that its link allows.
  quick_ppe: >
    machine=cell_be machine.ppe_gb_per_s=25.6 graph=trees graph.vertices={tree} graph.arities={arities}
    algorithm=cell_subgraph algorithm.first_neighbour=true workers=1,2,4,8
  single: >
    machine=cell_be graph=trees graph.vertices={tree} graph.arities={arities} algorithm=cell_subgraph
    algorithm.first_neighbour=true algorithm.double_buffering=false workers=1,8
  rivals: machine=cell_be graph=trees graph.vertices={tree} graph.arities={arities} algorithm=cell_naive,cell_partitioned
  # Three wide trees, each below one leaf of the last: a few subgraphs have nearly all the vertices.
  uneven: >
    machine=cell_be graph=trees graph.vertices={tree} graph.arities=[1024,{tree // 3100}] algorithm=cell_subgraph
    algorithm.first_neighbour=true
  safe: machine=cell_be graph=uniform graph.vertices={n} roots=2 algorithm=cell_subgraph workers=1,2,4,8
  safe_rivals: machine=cell_be graph=uniform graph.vertices={n} roots=2 algorithm=cell_naive,cell_partitioned
  shortcut:
    run: machine=cell_be graph=uniform graph.vertices={n} algorithm=cell_subgraph algorithm.first_neighbour=true
    may_be_wrong: true

claims:
  - claim: "Time falls with every doubling of the SPEs: the least gain"
    source: Figure 3
    published: implied
    ours: either(least(run(e, workers=w).seconds / run(e, workers=2 * w).seconds for w in (1, 2, 4)) for e in ('paper', 'quick_ppe'))
    beside:
      the safe variant: least(run('safe', workers=w).seconds / run('safe', workers=2 * w).seconds for w in (1, 2, 4))
    test: at least 1.05
  - claim: "Eight SPEs beat one: the time on 1 over that on 8"
    source: Figure 3
    published: implied
    ours: either(run(e, workers=1).seconds / run(e, workers=8).seconds for e in ('paper', 'quick_ppe'))
    beside:
      the safe variant: run('safe', workers=1).seconds / run('safe', workers=8).seconds
    test: at least 1.05
  # The paper's DMA is one transfer. A list sends many as one command, and the interval covers both counts.
  - for: "[('cell_naive', 'the straightforward design', 'implied'), ('cell_partitioned', 'the design of Villa et al.', 'drastically fewer')]"
    claim: "It makes fewer DMAs than {row[1]}: their count over its own"
    source: Sections 1 and 2
    published: "{row[2]}"
    ours: either(run('rivals', algorithm=row[0]).counted(c) / run('paper', workers=8).counted(c) for c in ('dma_count', 'dma_commands'))
    beside:
      the safe variant (modelled): run('safe_rivals', algorithm=row[0]).counter('dma_count') / run('safe', workers=8).counter('dma_count')
    test: at least 1.05
  - for: "[('cell_naive', 'the straightforward design'), ('cell_partitioned', 'the design of Villa et al.')]"
    claim: "It sends fewer messages than {row[1]}: their count over its own"
    source: Sections 2 and 4
    published: fewer
    ours: >
      sum(run('rivals', algorithm=row[0]).counted(c) for c in ('mailbox_messages', 'spe_to_spe_messages'))
      / sum(run('paper', workers=8).counted(c) for c in ('mailbox_messages', 'spe_to_spe_messages'))
    beside:
      the safe variant (modelled): >
        sum(run('safe_rivals', algorithm=row[0]).counter(c) for c in ('mailbox_messages', 'spe_to_spe_messages'))
        / sum(run('safe', workers=8).counter(c) for c in ('mailbox_messages', 'spe_to_spe_messages'))
    test: at least 1.05
  - for: "[('cell_naive', 'the straightforward design', 'implied'), ('cell_partitioned', 'the design of Villa et al.', 'better results')]"
    claim: "It is faster than {row[1]}: their time over its own"
    source: Sections 2 and 4
    published: "{row[2]}"
    ours: run('rivals', algorithm=row[0]).seconds / run('paper', workers=8).seconds
    beside:
      the safe variant: run('safe_rivals', algorithm=row[0]).seconds / run('safe', workers=8).seconds
    test: at least 1.05
  - claim: "Double buffering hides DMA latency: the time without it over the time with, on 1 SPE and on 8"
    source: Section 5
    published: overshadowed
    ours: either(run('single', workers=w).seconds / run('paper', workers=w).seconds for w in (1, 8))
    test: at least 1.05
  - claim: "Even arities give an even load: the busiest SPE's edges over the mean"
    source: Section 4
    published: almost the same
    ours: run('paper', workers=8).counted('imbalance')
    beside:
      the safe variant (modelled): run('safe', workers=8).counter('imbalance')
    test: at most 1.25
  - claim: "Uneven arities give a less even load: that imbalance over the one on even arities"
    source: Section 4
    published: implied
    ours: run('uneven').counted('imbalance') / run('paper', workers=8).counted('imbalance')
    test: at least 1.05
  - claim: "Checking the first neighbour is enough on a tree: valid runs, of one"
    source: Section 3
    published: enough
    ours: run('paper', workers=8).is_valid
    test: at least 1
  - claim: "Checking the first neighbour is enough on a random graph: valid runs, of one"
    source: Section 3
    published: enough
    ours: run('shortcut').is_valid
    test: at least 1
