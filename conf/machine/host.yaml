# This computer. Its times are measured.
_target_: harness.engines.machine.Host
# How workers are pinned: compact, spread or none. null means compact, if each can have a CPU to itself.
placement: null
# Where pages lie: interleave, local or system. null means interleave, if there are several NUMA nodes.
memory: null
