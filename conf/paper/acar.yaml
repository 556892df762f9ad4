# Acar, Charguéraud and Rainey: parallel depth-first search on splittable frontiers.
published:
  # Serial seconds, and speed-ups on 40 cores. `vertices` is the size that the row's generator is given.
  figure9:
    columns: [graph, vertices, serial_dfs, acar_pdfs, cong_pdfs, serial_bfs, acar_pbfs, leiserson_pbfs, ligra_over_pbfs]
    rows:
      - [acar_friendster, null, 55.8, 26.2, 24.1, 67.3, 21.0, 17.9, 1.00]
      - [acar_twitter, null, 57.8, 24.8, 22.2, 68.6, 21.6, 17.8, 0.48]
      - [soc-LiveJournal1, null, 1.1, 17.4, 2.5, 1.1, 13.4, 11.7, 1.57]
      - [wikipedia-2007, null, 0.7, 15.0, 2.4, 0.7, 12.0, 10.6, 1.70]
      - [cage15, null, 1.2, 16.7, 2.6, 1.2, 9.8, 9.5, 3.38]
      - [acar_random_arity_3, 33333333, 10.7, 22.9, 15.2, 11.0, 22.0, 15.7, 2.02]
      - [acar_random_arity_8, 12500000, 5.0, 21.7, 9.1, 6.2, 22.0, 19.5, 0.88]
      - [acar_random_arity_100, 1000000, 0.9, 19.0, 2.7, 0.9, 16.4, 14.3, 1.21]
      - [acar_square_grid, 49999041, 13.3, 22.0, 18.6, 21.1, 4.4, 4.0, 4.84]
      - [acar_cube_grid, 33076161, 10.4, 23.1, 22.1, 14.9, 15.8, 14.9, 3.92]
      - [acar_chain, 50000000, 17.4, 0.8, 0.4, 19.3, 0.8, 0.8, 1.74]
      - [acar_par_chains_8, 50000002, 17.7, 6.3, 1.9, 17.6, 1.1, 1.1, 2.38]
      - [acar_par_chains_20, 50000002, 17.9, 15.2, 3.1, 17.5, 1.2, 1.1, 1.24]
      - [acar_par_chains_100, 50000002, 17.9, 24.3, 7.1, 18.2, 1.0, 1.2, 0.91]
      - [acar_par_chains_524k, 50000002, 17.4, 27.8, 17.7, 25.7, 25.2, 28.0, 1.38]
      - [acar_phases_50_d_5, 40000001, 15.4, 27.8, 23.5, 22.1, 28.8, 30.2, 1.74]
      - [acar_phases_10_d_2_one, 33333331, 13.2, 32.5, 5.5, 13.8, 29.7, 23.6, 4.37]
      - [acar_trees_524k, 200000000, 15.4, 17.4, 0.5, 15.6, 12.0, 12.3, 3.34]
      - [acar_complete_bin_tree, 134217727, 32.9, 17.5, 27.5, 44.3, 30.0, 30.8, 2.69]
      - [acar_trees_10k_10k, 100010001, 7.0, 17.9, 10.1, 7.1, 12.8, 11.1, 1.65]
      - [acar_trees_512_512, 100071937, 7.2, 16.8, 7.4, 7.1, 9.6, 0.8, 9.43]
      - [acar_trees_512_1024, 100000000, 7.2, 17.4, 7.6, 7.1, 10.8, 1.2, 11.90]
  # One worker's time over the serial search's.
  figure10:
    columns: [graph, leiserson_pbfs, acar_pbfs, cong_pdfs, acar_pdfs]
    rows:
      - [acar_friendster, 2.05, 1.67, 1.49, 1.32]
      - [acar_twitter, 2.17, 1.79, 1.62, 1.43]
      - [soc-LiveJournal1, 1.97, 1.72, 1.48, 1.53]
      - [wikipedia-2007, 1.96, 1.62, 1.47, 1.46]
      - [cage15, 2.20, 1.69, 1.99, 1.45]
      - [acar_random_arity_3, 1.86, 1.57, 1.37, 1.55]
      - [acar_random_arity_8, 1.80, 1.61, 1.73, 1.56]
      - [acar_random_arity_100, 1.60, 1.45, 1.36, 1.32]
      - [acar_square_grid, 1.07, 1.07, 1.81, 1.55]
      - [acar_cube_grid, 1.13, 0.99, 1.43, 1.51]
      - [acar_chain, 1.33, 1.33, 2.44, 1.31]
      - [acar_par_chains_8, 0.96, 0.92, 1.69, 1.28]
      - [acar_par_chains_20, 0.93, 0.89, 1.50, 1.30]
      - [acar_par_chains_100, 0.89, 1.01, 1.36, 1.30]
      - [acar_par_chains_524k, 1.11, 1.29, 1.33, 1.30]
      - [acar_phases_50_d_5, 1.07, 1.18, 1.28, 1.34]
      - [acar_phases_10_d_2_one, 1.24, 1.36, 1.17, 1.05]
      - [acar_trees_524k, 1.33, 1.67, 2.26, 1.23]
      - [acar_complete_bin_tree, 1.03, 1.08, 1.27, 1.14]
      - [acar_trees_10k_10k, 1.61, 1.76, 2.34, 1.31]
      - [acar_trees_512_512, 1.26, 1.71, 2.16, 1.65]
      - [acar_trees_512_1024, 1.30, 1.74, 2.16, 1.66]
  # Speed-ups on friendster. The other rows of Leiserson and Schardl's search are left out.
  figure11:
    columns: [algorithm, cutoff, speedup]
    rows:
      - [acar_pbfs, 64, 23.3]
      - [acar_pbfs, 128, 23.5]
      - [acar_pbfs, 512, 23.4]
      - [acar_pbfs, 2048, 23.4]
  # Figure 9's first columns: millions of vertices and of edges, and the greatest distance. A real graph's `root` is the
  # label of the authors' fixed source. `quick` is not published: it makes a synthetic graph of about `kept`
  # vertices, if it can with fewer levels of the `same` width. `part` does so for a number of levels.
  graphs:
    columns: [graph, millions, million_edges, depth, root, kept, same, quick, part]
    rows:
      - [acar_friendster, 125, 1806, 28, 123, null, null, null, null]
      - [acar_twitter, 62, 2405, 14, 13, null, null, null, null]
      - [soc-LiveJournal1, 4.8, 69, 14, 0, null, null, null, null]
      - [wikipedia-2007, 3.6, 45, 459, 1, null, null, null, null]
      - [cage15, 5.2, 99, 49, 1, null, null, null, null]
      - [acar_random_arity_3, 33, 100, 27, 0, 1000000, false, "", ""]
      - [acar_random_arity_8, 12, 100, 12, 0, 400000, false, "", ""]
      - [acar_random_arity_100, 1.0, 100, 4, 0, 50000, false, "", ""]
      - [acar_square_grid, 50, 100, 14000, 0, 1060000, true, graph.vertices=49999041 graph.levels=300, "graph.vertices=49999041 graph.levels={}"]
      - [acar_cube_grid, 33, 99, 960, 0, 1040000, true, graph.vertices=33076161 graph.levels=30, "graph.vertices=33076161 graph.levels={}"]
      - [acar_chain, 50, 50, 50000000, 0, 500000, true, "", ""]
      - [acar_par_chains_8, 50, 50, 6300000, 0, 500002, true, "", ""]
      - [acar_par_chains_20, 50, 50, 2500000, 0, 500002, true, "", ""]
      - [acar_par_chains_100, 50, 50, 500000, 0, 500002, true, "", ""]
      - [acar_par_chains_524k, 50, 50, 96, 0, 4194306, true, "", ""]
      - [acar_phases_50_d_5, 40, 197, 50, 0, 3200001, true, graph.layers=4, "graph.layers={}"]
      - [acar_phases_10_d_2_one, 33, 93, 10, 0, 1000001, false, "", ""]
      - [acar_trees_524k, 200, 200, 381, 0, 2097153, true, "", ""]
      - [acar_complete_bin_tree, 134, 134, 26, 0, 2097151, false, "", ""]
      - [acar_trees_10k_10k, 100, 100, 2, 0, 2000000, false, "", ""]
      - [acar_trees_512_512, 100, 100, 762, 0, 2101249, true, "", ""]
      - [acar_trees_512_1024, 100, 100, 380, 0, 2099201, true, "", ""]

  # Not published: the still smaller graphs on which ranges are taken, in the same order.
  sketches:
    columns: [kept, quick]
    rows:
      - [100000, ""]
      - [40000, ""]
      - [5000, ""]
      - [70000, graph.vertices=49999041 graph.levels=20]
      - [140000, graph.vertices=33076161 graph.levels=4]
      - [20000, ""]
      - [16002, ""]
      - [40002, ""]
      - [50002, ""]
      - [160002, graph.chains=40000]
      - [80001, graph.layers=4]
      - [100001, ""]
      - [160001, "graph.arities=[40000]"]
      - [131071, ""]
      - [160000, ""]
      - [262657, ""]
      - [524801, ""]

# `share` of a synthetic graph is kept, in the way of the quick size. With 0 its size comes from the tables above.
ranges_at: sketch
sizes:
  sketch: {share: 0.0, tiny: true, scale: 13}
  quick: {share: 0.0, tiny: false, scale: 16}
  paper: {share: 1.0, tiny: false, scale: 20}

inputs:
  - for: "[(g, k) for g in graphs for k in ('vertices', 'edges')]"
    where: share == 1 or not row[0].kept
    fact: the number of {row[1]} of {row[0].graph}
    source: Figure 9
    applies: graph.name == row[0].graph
    ours: getattr(counted, row[1]) * (2 if row[1] == 'edges' and not counted.directed else 1)
    test: within 6% of {1e6 * (row[0].millions if row[1] == 'vertices' else row[0].million_edges)}
  - for: graphs
    where: share == 1 or not row.kept
    fact: the greatest distance in {row.graph}
    source: Figure 9
    applies: graph.name == row.graph
    ours: counted.depth
    test: within {25 if 'random' in row.graph else 2}% of {row.depth}
  # A scaled graph's first and last levels, which have fewer edges, are a larger share of it.
  - for: graphs[5:]
    where: share < 1
    fact: the edges for each vertex of {row.graph}
    source: Figure 9
    applies: graph.name == row.graph
    ours: counted.edges / counted.vertices
    test: within 20% of {round(row.million_edges / row.millions, 2)}
  - for: graphs[5:]
    where: share < 1 and row.same
    fact: the vertices for each level of {row.graph}
    source: Figure 9
    applies: graph.name == row.graph
    ours: counted.reached / counted.depth
    test: within 15% of {round(1e6 * row.millions / row.depth)}

# The caches shrink with a synthetic graph. The options are those of the authors' code: marks of 4 bytes, random
# graphs with locality, and no prefetching. Where levels keep their width, Ligra keeps the full graph's threshold.
experiments:
  synthetic:
    for: >
      [(r, s if tiny else g, a) for r, g, s in zip(figure9[5:], graphs[5:], sketches)
       for a in ('acar_pdfs,cong_pdfs algorithm.visited_bytes=4', 'leiserson_pbfs', 'acar_pbfs algorithm.prefetch=false',
                 f'ligra algorithm.threshold={g.million_edges * 50000 if g.same and share < 1 else "null"}')]
    run: >
      machine=xeon_e7_4870 machine.cache_scale={share or row[1].kept / row[0].vertices} graph={row[0].graph}
      graph.vertices={round(row[0].vertices * share) or row[1].kept}
      {row[1].quick if not share else row[1].part.format(round(row[1].depth * share)) if share < 1 else ''}
      {'graph.locality=10' * ('random' in row[0].graph)} algorithm={row[2]} timeout=null
      trace={row[0].graph == 'acar_cube_grid'}
  real:
    for: "[(g, a) for g in graphs[:5] for a in ('acar_pdfs algorithm.visited_bytes=4', 'acar_pbfs algorithm.prefetch=false')]"
    run: machine=xeon_e7_4870 graph={row[0].graph} root={row[0].root} algorithm={row[1]} timeout=null trace=false
  alone:
    for: >
      [(r, g, a) for r, g in zip(figure9[5:], graphs[5:])
       for a in ('serial_dfs,acar_pdfs algorithm.visited_bytes=4', 'serial_bfs', 'acar_pbfs algorithm.prefetch=false')]
    run: >
      graph={row[0].graph} graph.vertices={round(row[0].vertices * share) or row[1].kept}
      {row[1].quick if not share else row[1].part.format(round(row[1].depth * share)) if share < 1 else ''}
      {'graph.locality=10' * ('random' in row[0].graph)} algorithm={row[2]} workers=1 trace=false interleave=true
      repeats={2 if share else 3} warmup={int(not share)} timeout=null
  cutoffs:
    for: >
      [(g, a) for g in ('acar_friendster root=123', f'kronecker graph.scale={scale} machine.cache_scale={2 ** (scale - 27)} roots=1')
       for a in ('acar_pbfs algorithm.prefetch=false algorithm.cutoff=64,128,512,2048',
                 'leiserson_pbfs algorithm.vertex_cutoff=512 algorithm.edge_cutoff=512',
                 'leiserson_pbfs algorithm.vertex_cutoff=256 algorithm.edge_cutoff=128')]
    run: machine=xeon_e7_4870 graph={row[0]} algorithm={row[1]} timeout=null

points:
  - for: "[(r, a) for r in figure9 for a in ('acar_pdfs', 'cong_pdfs', 'acar_pbfs', 'leiserson_pbfs')]"
    at: run('synthetic' if row[0].vertices else 'real', graph=row[0].graph, algorithm=row[1])
    speedup: getattr(row[0], row[1])
  - for: figure11
    at: run('cutoffs', graph='acar_friendster', algorithm=row.algorithm, cutoff=row.cutoff)
    speedup: row.speedup

# The serial times and one cell of Figure 10 calibrate the profile. No modelled claim tests those, nor the size of a
# speed-up on a few chains, which follows from them.
claims:
  - for: figure9[:5]
    claim: PDFS beats the serial search on {row.graph}.
    measure: its speed-up
    source: Figure 9
    kind: modelled
    published: "{row.acar_pdfs}"
    ours: run('real', graph=row.graph, algorithm='acar_pdfs').speedup
    direction: above
    size: "{row.acar_pdfs}"
  - claim: PDFS is ahead of PBFS on the real graphs.
    measure: the least time of PBFS over its own
    source: Figure 9
    kind: modelled
    published: 1.26
    ours: least(run('real', graph=r.graph, algorithm='acar_pbfs').seconds / run('real', graph=r.graph, algorithm='acar_pdfs').seconds for r in figure9[:5])
    direction: above
  - for: zip(figure9[11:13], (5.6, 12.87))
    claim: PDFS finds parallelism in {row[0].graph} that PBFS does not.
    measure: the time of PBFS over its own
    source: Figure 9
    published: "{row[1]}"
    ours: run('synthetic', graph=row[0].graph, algorithm='acar_pbfs').seconds / run('synthetic', graph=row[0].graph, algorithm='acar_pdfs').seconds
    direction: above
  - claim: PDFS beats Cong's search on the synthetic graphs.
    measure: the median of Cong's time over its own
    source: Figure 9
    published: 2.28
    ours: >
      median(run('synthetic', graph=r.graph, algorithm='cong_pdfs').seconds
             / run('synthetic', graph=r.graph, algorithm='acar_pdfs').seconds for r in figure9[5:])
    direction: above
    size: 2.28
  - claim: Cong's search wins on the binary tree.
    measure: its time over that of PDFS
    source: Figure 9
    published: 0.63
    ours: >
      run('synthetic', graph='acar_complete_bin_tree', algorithm='cong_pdfs').seconds
      / run('synthetic', graph='acar_complete_bin_tree', algorithm='acar_pdfs').seconds
    direction: below
    size: 0.63
    suspect: our setting is at fault, since the time that PDFS takes to spread its work weighs more on a smaller graph
    controls:
      - at_fault: our setting
        cause: the quick size shortens the search, so the time that PDFS takes to spread its work weighs more
        change: graph.vertices=16777215 machine.cache_scale=0.125
        where: not share
  - for: zip((figure9[7], figure9[16], *figure9[20:]), (1.15, 1.26, 11.39, 9.2))
    claim: PBFS beats Leiserson and Schardl's search on {row[0].graph}.
    measure: their time over its own
    source: Figure 9 and section 8
    published: "{row[1]}"
    ours: >
      run('synthetic', graph=row[0].graph, algorithm='leiserson_pbfs').seconds
      / run('synthetic', graph=row[0].graph, algorithm='acar_pbfs').seconds
    direction: above
    size: "{row[1]}"
    suspect: &runtime our stand-ins for the authors' runtimes, or the model, are at fault
  - claim: PBFS is usually faster than Leiserson and Schardl's search.
    measure: the synthetic graphs, of 17, on which it is
    source: Section 8
    published: 12
    ours: >
      count(run('synthetic', graph=r.graph, algorithm='acar_pbfs').seconds
            < run('synthetic', graph=r.graph, algorithm='leiserson_pbfs').seconds for r in figure9[5:])
    test: at least 9
    suspect: *runtime
  - claim: PBFS is never much slower than Leiserson and Schardl's search.
    measure: the least of their time over its own
    source: Section 8
    published: 0.87
    ours: >
      least(run('synthetic', graph=r.graph, algorithm='leiserson_pbfs').seconds
            / run('synthetic', graph=r.graph, algorithm='acar_pbfs').seconds for r in figure9[5:])
    size: 0.87
    suspect: *runtime
  - for: "[(figure9[6], 'faster', 'below'), (figure9[9], 'slower', 'above'), (figure9[15], 'slower', 'above')]"
    claim: "Ligra is {row[1]} than PBFS on {row[0].graph}."
    measure: its time over that of PBFS
    source: Figure 9
    published: "{row[0].ligra_over_pbfs}"
    ours: run('synthetic', graph=row[0].graph, algorithm='ligra').seconds / run('synthetic', graph=row[0].graph, algorithm='acar_pbfs').seconds
    direction: "{row[2]}"
    size: "{row[0].ligra_over_pbfs}"
    suspect: &ligra our setting is at fault, since the authors ran Ligra's own binary on Cilk Plus, and we run its steps on cheaper deques
  - claim: Ligra is slower than PBFS on the synthetic graphs.
    measure: the median of its time over that of PBFS
    source: Figure 9
    published: 2.02
    ours: >
      median(run('synthetic', graph=r.graph, algorithm='ligra').seconds
             / run('synthetic', graph=r.graph, algorithm='acar_pbfs').seconds for r in figure9[5:])
    direction: above
    size: 2.02
    suspect: *ligra
  - claim: PDFS is ahead of PBFS on nearly all synthetic graphs.
    measure: the graphs, of 17, on which it is
    source: Figure 9
    published: 16
    ours: >
      count(run('synthetic', graph=r.graph, algorithm='acar_pdfs').seconds
            < run('synthetic', graph=r.graph, algorithm='acar_pbfs').seconds for r in figure9[5:])
    test: at least 16
    suspect: the model is at fault, since on acar_phases_10_d_2_one it makes even the serial DFS slower than the serial BFS, and the paper does not
  - for: "[('acar_pdfs', 'PDFS', 'serial_dfs'), ('acar_pbfs', 'PBFS', 'serial_bfs')]"
    claim: "One worker of {row[1]} costs little more than the serial search."
    measure: on this host, the median of its time over the serial search's
    source: Figure 10
    published: "{sorted(getattr(r, row[0]) for r in figure10[5:])[8]}"
    ours: >
      median(run('alone', graph=r.graph, algorithm=row[0]).seconds / run('alone', graph=r.graph, algorithm=row[2]).seconds
             for r in figure9[5:])
    size: "{sorted(getattr(r, row[0]) for r in figure10[5:])[8]}"
    controls:
      - where: row[0] == 'acar_pbfs'
        at_fault: our setting
        cause: this host is not the paper's machine, and overlaps the serial search's misses but not those between PBFS's atomic updates
        change: algorithm.prefetch=true
  - claim: The cutoff of PBFS hardly matters on friendster.
    measure: the slowest over the fastest, from 64 to 2048
    source: Figure 11
    kind: modelled
    published: 1.01
    ours: >
      most(run('cutoffs', graph='acar_friendster', cutoff=r.cutoff).seconds for r in figure11)
      / least(run('cutoffs', graph='acar_friendster', cutoff=r.cutoff).seconds for r in figure11)
    stand_in:
      kronecker: >
        most(run('cutoffs', graph='kronecker', cutoff=r.cutoff).seconds for r in figure11)
        / least(run('cutoffs', graph='kronecker', cutoff=r.cutoff).seconds for r in figure11)
    size: 1.01
  - claim: Small cutoffs slow Leiserson and Schardl's search on friendster.
    measure: the time at 256 and 128 over that at 512
    source: Figure 11
    kind: modelled
    published: 1.41
    ours: run('cutoffs', graph='acar_friendster', edge_cutoff=128).seconds / run('cutoffs', graph='acar_friendster', edge_cutoff=512).seconds
    stand_in:
      kronecker: run('cutoffs', graph='kronecker', edge_cutoff=128).seconds / run('cutoffs', graph='kronecker', edge_cutoff=512).seconds
    direction: above
    size: 1.41
  - for: "[('acar_pbfs', 2, 'PBFS'), ('acar_pdfs', 3, 'PDFS')]"
    claim: "{row[2]} splits at most {row[1]}m/K times."
    measure: the most splits, in units of m/K
    source: Lemma 7.1
    published: "{row[1]}"
    ours: >
      most(r.counter('splits') * 128 / r.edges
           for r in [run('synthetic', graph=each.graph, algorithm=row[0]) for each in figure9[5:]])
    test: at most {row[1]}

figures:
  - figure: Figure 9, on the synthetic graphs
    across: graph
    measure: speed-up on 40 cores
    for: "[(r, a) for a in ('acar_pdfs', 'cong_pdfs', 'acar_pbfs', 'leiserson_pbfs') for r in figure9[5:]]"
    panel: "{row[1]}"
    at: row[0].graph.removeprefix('acar_')
    published: getattr(row[0], row[1])
    ours: run('synthetic', graph=row[0].graph, algorithm=row[1]).speedup

untested:
  - claim: Each speed-up on a synthetic graph.
    source: Figure 9
    reason: Those are the test of the model, which `docs/machines.md` reports. They are drawn beside ours.
  - claim: The times of Cong's search, of Leiserson and Schardl's and of Ligra on the real graphs.
    source: Figure 9
    reason: Each would add hours of modelling on the two largest. Those rivals are judged on the synthetic graphs.
  - claim: The one-worker overheads of Cong's and of Leiserson and Schardl's searches.
    source: Figure 10
    reason: They depend on the authors' allocator and runtime, for which we have stand-ins.
  - claim: The costs of splitting and merging, the bound on work, and the delay in answering a thief.
    source: Theorems 3.1, 7.1 and 7.2
    reason: They are asymptotic, and a run can neither confirm nor refute them.
