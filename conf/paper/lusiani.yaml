# Lusiani: BFS as a map-reduce on a Xeon Phi.
published:
  # Mean microseconds, read from plots/times.pdf of FeLusiani/Parallel_BFS at bf5aa32. His driver divides each time
  # by its 5 repeats, so true times are five times these.
  figure2:
    columns: [workers, lusiani_bitmap, lusiani_lists, lusiani_bitmap_prange, lusiani_lists_prange, serial]
    rows:
      - [1, 189194, 171050, 182671, 164322, 57868]
      - [2, 126362, 244176, 181430, 115058, 58440]
      - [4, 66050, 143574, 134398, 84492, 60037]
      - [8, 36037, 99650, 99830, 66109, 58878]
      - [16, 25571, 78604, 81156, 57786, 58912]
      - [32, 21863, 62719, 76580, 56219, 59148]
      - [64, 17835, 61376, 70228, 55595, 58141]
      - [128, 31722, 79288, 84013, 62461, 56216]

# Starting and waking threads costs the same on a smaller graph, and would move the peak. So there is no smaller one.
sizes:
  quick: {n: 10000000}
  paper: {n: 10000000}

inputs:
  - {fact: the number of reached vertices, source: Section 4.1, applies: "True", ours: counted.reached, test: within 0% of 1e7}
  - {fact: the depth, source: Section 4.1, applies: "True", ours: counted.depth, test: between 7 and 9}
  - fact: the frontier's mean growth after the root's first jump
    source: Section 4.1
    applies: "True"
    ours: (counted.widths[-1] / counted.widths[1]) ** (1 / (counted.depth - 1))
    test: within 15% of 1.7

experiments:
  serial: machine=xeon_phi graph=lusiani_dag graph.vertices={n} algorithm=lusiani_serial
  threads: >
    machine=xeon_phi graph=lusiani_dag graph.vertices={n} workers=1,2,4,8,16,32,64,128
    algorithm=lusiani_bitmap,lusiani_lists,lusiani_bitmap_prange,lusiani_lists_prange
  peak: machine=xeon_phi graph=lusiani_dag graph.vertices={n} workers=48,96 algorithm=lusiani_bitmap

# Speed-ups are over the paper's own serial search, and not over serial_bfs. Its time and those of one worker
# calibrate the profile, and are not tested.
claims:
  - claim: The best speed-up of Implementation 1 is near 3
    source: Section 5.4
    published: about 3
    ours: most(run('serial').seconds / run('threads', algorithm='lusiani_bitmap', workers=r.workers).seconds for r in figure2)
    test: within 30% of 3
  - claim: "It peaks near 60 workers: the best number of workers"
    source: Section 5.4
    published: about 60
    ours: >
      min([('threads', r.workers) for r in figure2] + [('peak', 48), ('peak', 96)],
          key=lambda at: run(at[0], algorithm='lusiani_bitmap', workers=at[1]).seconds[0])[1]
    test: between 40 and 120
  - claim: "Up to 10 workers it follows equation 2 with the paper's constants: worst error"
    source: Figure 1
    published: corresponds
    ours: >
      most(abs(run('serial').seconds / run('threads', algorithm='lusiani_bitmap', workers=w).seconds
               / (4308.47 / (16035.34 / w + 723.12 * 1.7)) - 1) for w in (2, 4, 8))
    test: at most 0.3
  - claim: "Up to 10 workers it follows Section 3's law with one worker's own explore and update times: worst error"
    source: Section 3
    published: corresponds
    ours: >
      most(abs((one.trace('t_explore').sum() / w + one.trace('t_update').sum())
               / run('threads', algorithm='lusiani_bitmap', workers=w).seconds - 1)
           for one in [run('threads', algorithm='lusiani_bitmap', workers=1)] for w in (2, 4, 8))
    test: at most 0.3
  - claim: "Overheads hold it below that law at 128 workers: its time over the law's"
    source: Section 5.4
    published: below the ideal
    ours: >
      [run('threads', algorithm='lusiani_bitmap', workers=128).seconds
       / (one.trace('t_explore').sum() / 128 + one.trace('t_update').sum())
       for one in [run('threads', algorithm='lusiani_bitmap', workers=1)]][0]
    test: at least 1.05
  - claim: "Implementation 1 on threads is the best of the four: the best time of the others over its own best"
    source: Figure 2
    published: 3.12
    ours: >
      least(run('threads', algorithm=a, workers=r.workers).seconds
            for a in ('lusiani_lists', 'lusiani_bitmap_prange', 'lusiani_lists_prange') for r in figure2)
      / least(run('threads', algorithm='lusiani_bitmap', workers=r.workers).seconds for r in figure2)
    test: at least 1.05
  - claim: "On a parallel-for, Implementation 2 beats 1: the best time of 1 over the best of 2"
    source: Figure 2
    published: 1.26
    ours: >
      least(run('threads', algorithm='lusiani_bitmap_prange', workers=r.workers).seconds for r in figure2)
      / least(run('threads', algorithm='lusiani_lists_prange', workers=r.workers).seconds for r in figure2)
    test: at least 1.05
