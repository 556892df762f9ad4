# Modelled: a PlayStation 3, which offers 6 SPEs.
# Not calibrated: the paper gives no time.
_target_: harness.engines.cell.profile.CellProfile
spes: 6  # data sheet
code_kib: 48  # assumption: code and stack
operation_ns: 0.3125  # data sheet: a cycle at 3.2 GHz
command_ns: 10  # assumption: about 30 cycles to queue a command
element_ns: 6  # assumption: 16 transfers in flight share the latency
dma_latency_ns: 100  # data sheet: one line takes under this (Kistler, Perrone and Petrini, 2006)
message_ns: 100  # assumption: as a DMA
link_gb_per_s: 25.6  # data sheet: Kistler, Perrone and Petrini, 2006
bus_gb_per_s: 204.8  # data sheet: Kistler, Perrone and Petrini, 2006
memory_gb_per_s: 25.6  # data sheet
ppe_miss_ns: 100  # assumption: as a DMA
ppe_gb_per_s: 4  # assumption: an in-order core with few misses in flight
ranges:
  operation_ns: [0.156, 0.625]  # the cycles for a record are assumed, and may be half or twice as many
  command_ns: [5, 20]
  element_ns: [3, 12]
  dma_latency_ns: [90, 200]
  message_ns: [50, 200]
  ppe_miss_ns: [90, 310]  # up to the 1,000 cycles that IBM's programming tutorial gives for memory
  ppe_gb_per_s: [2, 25.6]  # up to its link's
