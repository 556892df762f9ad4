# Lusiani's Implementation 2 under a parallel-for like FastFlow's.
_target_: harness.plugins.lusiani.parallel_for.lusiani_lists_prange
x: 0  # the value to count
chunk: null  # one block for each worker
