# Lusiani's Implementation 1 under a parallel-for like FastFlow's.
_target_: harness.plugins.lusiani.parallel_for.lusiani_bitmap_prange
x: 0  # the value to count
chunk: null  # one block for each worker
