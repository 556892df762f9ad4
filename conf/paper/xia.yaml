# Xia and Prasanna: topologically adaptive parallel BFS.
published:
  # Millions of edges a second on 8 cores.
  table2:
    columns: [row, xia_pthread, xia_spinlock, xia_adaptive]
    rows:
      - [Good_1, 2.20, 28.84, 167.19]
      - [Good_2, 4.29, 57.03, 201.02]
      - [Rand, 63.42, 77.14, 104.67]
      - [4-Grid, 1.21, 15.89, 88.95]
      - [8-Grid, 51.34, 202.46, 219.07]
      - [16-Grid, 219.91, 273.22, 311.93]
  # Millions of edges a second, on 10,000 vertices of degree 16.
  table1:
    columns: [row, serial, one_thread, four_threads]
    rows:
      - [Good_1, 193, 144, 64]
      - [Good_2, 177, 150, 115]
      - [Rand, 145, 106, 225]
  # Not published: the graph behind each row, and the root as a share of the vertices. A band is searched from
  # the middle of its first line, which gives section 3.3's widths. `full` rows cannot be scaled down.
  shapes:
    columns: [row, graph, dimensions, options, root, full]
    rows:
      - [Good_1, good1, null, "", 0.5, false]
      - [Good_2, good2, null, "", 0.25, false]
      - [Rand, uniform, null, "", 0.5, false]
      - [4-Grid, grid, 4, graph.dimensions=4 graph.shape=tube, 0, false]
      - [8-Grid, grid, 8, graph.dimensions=8 graph.shape=tube, 0, false]
      - [16-Grid, grid, 16, graph.dimensions=16 graph.shape=tube graph.wrap=true, 0, true]

ranges_at: sketch
sizes:
  sketch: {n: 20000, whole: 100000, medium: 20000, task_vertices: 400}
  quick: {n: 100000, whole: 1000000, medium: 100000, task_vertices: 2000}
  paper: {n: 1000000, whole: 1000000, medium: 100000, task_vertices: 100000}

inputs:
  - fact: the number of vertices of {graph.name}{' ' + str(graph.dimensions) if graph.name == 'grid' else ''}
    source: Section 5
    applies: "True"
    ours: counted.reached
    test: within 10% of {graph.vertices}
  - fact: the degree of {graph.name} with {graph.vertices} vertices
    source: Section 5
    applies: graph.name != 'grid'
    ours: counted.degree
    test: within 2% of {graph.degree}
  - fact: the degree of the {graph.dimensions}-Grid
    source: Section 5
    applies: graph.name == 'grid' and graph.shape == 'tube' and graph.dimensions < 16
    ours: counted.degree
    test: within 2% of {2 * graph.dimensions}
  - fact: the degree of the 16-Grid
    source: Section 5, whose 32 would need 43 million vertices,
    applies: graph.name == 'grid' and graph.dimensions == 16
    ours: counted.degree
    test: at least 22
  - for: "[('good1', 16), ('good2', 30)]"
    fact: the mean width of a level of {row[0]} with {graph.vertices} vertices
    source: Section 3.3
    applies: graph.name == row[0] and graph.degree == 16
    ours: counted.width
    test: within 5% of {row[1]}
  - fact: the mean width of a level of uniform with 10,000 vertices
    source: Section 3.3
    applies: graph.name == 'uniform' and graph.vertices == 10000
    ours: counted.width
    test: within 20% of 2000

# A smaller band or tube has fewer levels of the same width. Only Rand's levels shrink, and the caches with them.
experiments:
  threads:
    for: "[(s, k) for s in shapes for k in ('workers=1,8', 'workers=8 algorithm.partition=blocks')]"
    run: >
      machine=opteron_2350 machine.cache_scale={n / 1e6 if row[0].graph == 'uniform' else 1} graph={row[0].graph}
      {row[0].options} graph.vertices={whole if row[0].full else n} root={int(n * row[0].root)}
      algorithm=xia_pthread,xia_spinlock,xia_adaptive {row[1]}
  xeon:
    for: shapes
    run: >
      machine=xeon_5580 machine.cache_scale={n / 1e6 if row.graph == 'uniform' else 1} graph={row.graph}
      {row.options} graph.vertices={whole if row.full else n} root={int(n * row.root)}
      algorithm=xia_pthread,xia_spinlock,xia_adaptive algorithm.partition=cyclic,blocks
  balanced: >
    machine=opteron_2350 graph=grid graph.dimensions=4 graph.vertices={whole} root=0 algorithm=xia_spinlock,xia_adaptive
  small:
    for: shapes[:3]
    run: >
      machine=opteron_2350 graph={row.graph} graph.vertices=10000 root={int(10000 * row.root)} algorithm=xia_spinlock
      workers=1,4 algorithm.partition=cyclic,blocks
  degrees:
    for: shapes[:3]
    run: >
      machine=opteron_2350 machine.cache_scale={n / 1e6 if row.graph == 'uniform' else 1} graph={row.graph}
      graph.vertices={n} graph.degree=4,32 root={int(n * row.root)} algorithm=xia_adaptive algorithm.partition=cyclic,blocks
  sizes:
    for: "[(s, v) for s in shapes[:3] for v in (10000, medium)]"
    run: >
      machine=opteron_2350 graph={row[0].graph} graph.vertices={row[1]} root={int(row[1] * row[0].root)}
      algorithm=xia_adaptive workers=1,8 algorithm.partition=cyclic,blocks
  # Blocks would give a band's level to two threads at most, which Figure 7 rules out.
  tasks:
    for: shapes[:3]
    run: >
      machine=opteron_2350 graph={row.graph} graph.vertices={task_vertices} root={int(task_vertices * row.root)}
      algorithm=xia_adaptive algorithm.task_size=50 workers=1,8

points:
  - for: "[(t, s, a) for t, s in zip(table2, shapes) for a in ('xia_pthread', 'xia_spinlock', 'xia_adaptive')]"
    at: run('threads', graph=row[1].graph, dimensions=row[1].dimensions, algorithm=row[2], workers=8, partition='cyclic')
    mteps: getattr(row[0], row[2]) / 2  # we take the paper to count an edge from both ends

# The paper does not give its partition, so a figure's range covers both. Its value is the cyclic one's.
claims:
  - for: zip(table1, shapes, ('does not scale', 'does not scale', 'scales'), ('not above', 'not above', 'above'))
    claim: "The spinlock search {row[2]} on {row[0].row}."
    measure: its throughput on 4 threads over that on 1
    source: Table 1
    published: "{round(row[0].four_threads / row[0].one_thread, 2)}"
    ours: >
      either((run('small', graph=row[1].graph, workers=1, partition=p).seconds
              / run('small', graph=row[1].graph, workers=4, partition=p).seconds for p in ('cyclic', 'blocks')), 'the partition')
    direction: "{row[3]}"
    size: "{round(row[0].four_threads / row[0].one_thread, 2)}"
  - for: zip(table2, shapes)
    claim: "The adaptive barrier wins on {row[0].row}."
    measure: its throughput over the better baseline's
    source: Table 2
    published: "{round(row[0].xia_adaptive / row[0].xia_spinlock, 2)}"
    ours: >
      either((least(times[:2]) / times[2] for p in ('cyclic', 'blocks') for times in
              [[run('threads', graph=row[1].graph, dimensions=row[1].dimensions, algorithm=a, workers=8, partition=p).seconds
                for a in ('xia_pthread', 'xia_spinlock', 'xia_adaptive')]]), 'the partition')
    direction: above
    size: "{round(row[0].xia_adaptive / row[0].xia_spinlock, 2)}"
    beside:
      the spinlock's share of time in T_B: >
        [r.trace('t_b').sum() / r.seconds for r in
         [run('threads', graph=row[1].graph, dimensions=row[1].dimensions, algorithm='xia_spinlock', workers=8, partition='cyclic')]][0]
    controls:
      - where: row[0].row == 'Rand'
        at_fault: the paper
        cause: the method gains only by cheaper barriers, and so few and wide levels spend next to nothing in theirs
        change: graph.vertices=100 root='0' machine.cache_scale=1
        test: at least 1.05
      - where: row[0].row == '16-Grid'
        at_fault: the paper
        cause: the method gains only by cheaper barriers, and so few and wide levels spend next to nothing in theirs
        change: graph.dimensions=3 graph.vertices=20000
        test: at least 1.05
      - where: row[0].row == '8-Grid'
        at_fault: our setting
        cause: the paper gives no sides, and our narrowest 8-Grid has levels so wide that all threads stay active
        change: graph.dimensions=4 graph.vertices=20000
        test: at least 1.05
  - claim: The spinlock beats the Pthread barrier.
    measure: its median lead over the six graphs
    source: Table 2
    published: 8.53
    ours: >
      either((median(run('threads', graph=s.graph, dimensions=s.dimensions, algorithm='xia_pthread', workers=8, partition=p).seconds
                     / run('threads', graph=s.graph, dimensions=s.dimensions, algorithm='xia_spinlock', workers=8, partition=p).seconds
                     for s in shapes) for p in ('cyclic', 'blocks')), 'the partition')
    direction: above
    size: 8.53
  - claim: The Xeon agrees with the Opteron.
    measure: the graphs, of six, on which the adaptive barrier wins on both or on neither
    source: Section 5
    published: consistent
    ours: >
      either((count(wins[0] == wins[1] for s in shapes for wins in
                    [[least(times[:2]) / times[2] >= 1.05 for e in ('threads', 'xeon') for times in
                      [[run(e, graph=s.graph, dimensions=s.dimensions, algorithm=a, workers=8, partition=p).seconds
                        for a in ('xia_pthread', 'xia_spinlock', 'xia_adaptive')]]]]) for p in ('cyclic', 'blocks')), 'the partition')
    test: at least 6
  - claim: More threads slow both baselines on Good_1, Good_2 and 4-Grid.
    measure: the best throughput on 8 over that on 1
    source: Figure 3a and 3b
    published: much worse
    ours: >
      either((most(run('threads', graph=g, dimensions=d, algorithm=a, workers=1).seconds
                   / run('threads', graph=g, dimensions=d, algorithm=a, workers=8, partition=p).seconds
                   for g, d in (('good1', None), ('good2', None), ('grid', 4)) for a in ('xia_pthread', 'xia_spinlock'))
              for p in ('cyclic', 'blocks')), 'the partition')
    direction: below
  - claim: More threads never slow the adaptive method.
    measure: the worst throughput on 8 over that on 1
    source: Figure 3c
    published: no degradation
    ours: >
      either((least(run('threads', graph=s.graph, dimensions=s.dimensions, algorithm='xia_adaptive', workers=1).seconds
                    / run('threads', graph=s.graph, dimensions=s.dimensions, algorithm='xia_adaptive', workers=8, partition=p).seconds
                    for s in shapes) for p in ('cyclic', 'blocks')), 'the partition')
    direction: not below
    controls:
      - at_fault: our setting
        cause: our lone thread pays for serving all 8 subsets at every level, which shows where a level has little work
        change: machine.edge_ns=20
        measure: the figure with blocks
        ours: >
          least(run('threads', graph=s.graph, dimensions=s.dimensions, algorithm='xia_adaptive', workers=1).seconds
                / run('threads', graph=s.graph, dimensions=s.dimensions, algorithm='xia_adaptive', workers=8, partition='blocks').seconds
                for s in shapes[:4])
  - claim: The number of active threads follows a frontier that grows and shrinks.
    measure: its values, of four, both on the way up and on the way down, on a 4-Grid with equal sides
    source: Section 4
    published: adjusts dynamically
    ours: >
      [min(len(set(r.trace('lambda')[1:peak + 1])), len(set(r.trace('lambda')[peak:])))
       if r.trace('lambda')[peak] == r.trace('lambda').max() else 0
       for r in [run('balanced', algorithm='xia_adaptive')] for peak in [r.trace('frontier').argmax()]][0]
    beside:
      the spinlock's time over its own: run('balanced', algorithm='xia_spinlock').seconds / run('balanced', algorithm='xia_adaptive').seconds
    test: at least 3
  - claim: Rand speeds up at any degree.
    measure: the least speed-up at degrees 4 and 32
    source: Figure 4
    published: robust
    ours: >
      either((least(run('degrees', graph='uniform', degree=d, partition=p).speedup for d in (4, 32)) for p in ('cyclic', 'blocks')),
             'the partition')
    beside:
      the same on Good_1 and Good_2: >
        either((least(run('degrees', graph=g, degree=d, partition=p).speedup for g in ('good1', 'good2') for d in (4, 32))
                for p in ('cyclic', 'blocks')), 'the partition')
    direction: above
  - claim: One thread is as fast as the serial search.
    measure: the median speed-up at 100,000 vertices
    source: Figure 5
    published: very close to 1
    ours: median(run('sizes', graph=g, vertices=100000, workers=1, partition='blocks').speedup for g in ('good1', 'good2', 'uniform'))
    size: 1
    controls:
      # Table 1's serial search takes 5.2 ns for an edge of Good_1, and ours 1.7.
      - at_fault: our setting
        cause: our serial search is three times as fast as Table 1's, so the queues' added work weighs more
        change: machine.edge_ns=3.5
    suspect: our setting is at fault, since our serial search is a stricter baseline than the paper's
  - claim: Rand speeds up at small sizes too.
    measure: the least speed-up on 8 threads at 10,000 and 100,000 vertices
    source: Figure 5
    published: as in Figure 3c
    ours: >
      either((least(run('sizes', graph='uniform', vertices=v, workers=8, partition=p).speedup for v in (10000, 100000))
              for p in ('cyclic', 'blocks')), 'the partition')
    beside:
      the same on Good_1 and Good_2: >
        either((least(run('sizes', graph=g, vertices=v, workers=8, partition=p).speedup for g in ('good1', 'good2') for v in (10000, 100000))
                for p in ('cyclic', 'blocks')), 'the partition')
    direction: above
  - for: "[('good2', 'outweighs its computing on Good_2', 'very high', 'above'), ('uniform', 'costs less than its computing on Rand', 'very low', 'below')]"
    claim: "The spinlock's barrier {row[1]}."
    measure: the stage T_B over the mean of T_B and T_C
    source: Figure 6
    published: "{row[2]}"
    ours: >
      either((2 * r.trace('t_b').sum() / (r.trace('t_b').sum() + r.trace('t_c').sum())
              for r in [run('threads', graph=row[0], algorithm='xia_spinlock', workers=8, partition=p) for p in ('cyclic', 'blocks')]),
             'the partition')
    direction: "{row[3]}"
  - claim: The adaptive method uses fewer threads on Good_1, Good_2 and 4-Grid.
    measure: the largest mean share of the 8 that is active
    source: Figure 6
    published: fewer threads
    ours: >
      most(run('threads', graph=s.graph, dimensions=s.dimensions, algorithm='xia_adaptive', workers=8, partition='cyclic')
           .trace('lambda').mean() / 8 for s in (shapes[0], shapes[1], shapes[3]))
    direction: below
  - claim: With a 50 x 50 matrix product at each vertex, Good_1, Good_2 and Rand all scale.
    measure: the least throughput on 8 threads over that on 1
    source: Figure 7
    published: good speed-up
    ours: >
      least(run('tasks', graph=g, task_size=50, workers=1).seconds / run('tasks', graph=g, task_size=50, workers=8).seconds
            for g in ('good1', 'good2', 'uniform'))
    direction: above
  # T_B is Good_1's and alpha is assumed, so nothing of the 8-thread run that is to be predicted enters.
  - claim: Equation 2 predicts which graphs scale.
    measure: right answers for the five other than Good_1
    source: Section 3.3
    published: all
    ours: >
      either((count((one.seconds / one.levels > barrier / (1 - 1 / (0.75 * 8))) == (eight.seconds < one.seconds)
                    for barrier in [run('threads', graph='good1', algorithm='xia_spinlock', workers=8, partition=p).trace('fit_barrier_seconds')]
                    for s in shapes[1:]
                    for one in [run('threads', graph=s.graph, dimensions=s.dimensions, algorithm='xia_spinlock', workers=1)]
                    for eight in [run('threads', graph=s.graph, dimensions=s.dimensions, algorithm='xia_spinlock', workers=8, partition=p)])
              for p in ('cyclic', 'blocks')), 'the partition')
    test: at least 5

figures:
  - figure: Table 2
    across: graph
    measure: million edges a second, counted from both ends
    for: "[(t, s, a) for a in ('xia_pthread', 'xia_spinlock', 'xia_adaptive') for t, s in zip(table2, shapes)]"
    panel: "{row[2]}"
    at: row[0].row
    published: getattr(row[0], row[2])
    ours: >
      either((run('threads', graph=row[1].graph, dimensions=row[1].dimensions, algorithm=row[2], workers=8, partition=p).mega_arcs
              for p in ('cyclic', 'blocks')), 'the partition')

untested:
  - claim: The throughputs themselves, in edges a second.
    source: Tables 1 and 2
    reason: They would test the model. They are drawn beside ours.
  - claim: The speed-ups on Good_1 and Good_2 are robust to the degree and the size.
    source: Figures 4 and 5
    reason: Our copy lacks the figures, and the text gives no number. Ours, which are far below 1, stand beside those of Rand.
  - claim: With a task at each vertex, the grids scale too.
    source: Figure 7
    reason: A grid cannot be made as small as the quick size needs with such a task.
  - claim: The method can speed up other graph problems.
    source: Section 6
    reason: The paper has no experiment on one.
