# Zhang's search: local lists, one shared list, and no compare-and-swap.
_target_: harness.plugins.zhang.openmp_style.openmp_style
merge: atomic  # or lock, ordered, prefix_sum; locked_push has no local lists, and a lock around every push
compare_and_swap: false
schedule: dynamic  # or static: one block for each thread
chunk: 4  # of the dynamic schedule
