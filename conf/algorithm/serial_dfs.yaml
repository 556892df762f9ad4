# The plain serial reachability search, against which every DFS speed-up is taken.
_target_: harness.plugins.baselines.serial_dfs.serial_dfs
visited_bytes: 1  # or 4
