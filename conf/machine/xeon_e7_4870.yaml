# Modelled: four Intel Xeon E7-4870, 40 cores at 2.4 GHz (Acar et al.).
# MCTOP (LPD-EPFL/mctop, diassrv8) measured another Westmere-EX, in what we take for cycles.
_target_: harness.engines.model.profile.Profile
cores: 40  # paper
threads_per_core: 1  # paper, which leaves the second threads unused
cores_per_cache: 10  # paper
cores_per_socket: 10  # paper
first_cache_kib: 32  # paper
private_cache_kib: 256  # paper
shared_cache_kib: 30720  # paper
instruction_ns: 0.208  # assumption: 2 a cycle
operation_ns: 0.417  # assumption: 1 cycle
mispredict_ns: 7.08  # assumption: 17 cycles
atomic_ns: 8.33  # assumption: 20 cycles
atomics_block: false  # calibration: one worker claims a vertex of a wide tree in less time than a miss takes
reorder_entries: 85  # data sheet: 128, of which two thirds count
scheduler_entries: 18  # calibration: the serial times want fewer still, but half of its 36 is the least that is plausible
store_entries: 21  # data sheet: 32, of which two thirds count
first_cache_ns: 1.67  # data sheet: 4 cycles
private_cache_ns: 4.17  # data sheet: 10 cycles
shared_cache_ns: 32.5  # published: MCTOP, 78 cycles
memory_ns: 154  # published: MCTOP, 369 cycles
remote_memory_ns: 206  # published: MCTOP, 495 cycles to a near socket
transfer_ns: 48  # published: MCTOP, 116 cycles
remote_transfer_ns: 142  # published: MCTOP, 341 cycles to a near socket
overlap: 10  # data sheet: fill buffers
core_gb_per_s: 2.0  # published: MCTOP
socket_gb_per_s: 13.1  # published: MCTOP
page_kib: 4  # assumption: Ubuntu with Linux 3.2 gives huge pages only on request
tlb_entries: 512  # data sheet
walk_ns: 8  # assumption: the upper levels are cached
page_walkers: 1  # data sheet
sleep_ns: 5000  # assumption: Linux
wake_ns: 2000  # assumption: Linux
thread_start_ns: 20000  # assumption: Linux
page_fault_ns: 1000  # assumption: Linux
openmp_barrier_ns: 830  # calibration: 2,000 cycles, which libgomp took on a Zen 3
openmp_region_ns: 1800  # calibration: 4,300 cycles, which libgomp took on a Zen 3
cilk_spawn_ns: 52  # calibration: 125 cycles, which Cilk Plus took on a Zen 3
cilk_steal_ns: 11000  # calibration: 26,000 cycles, which Cilk Plus took on a Zen 3
memory: interleave  # assumption: as on the host
pages_on: used_sockets  # paper: one bank for a serial search, and all in turn for a parallel one
placement: compact  # assumption: pinned, as the Team's threads are
vertex_ns: 0
edge_ns: 0
access_ns: 0
cache_scale: 1.0
system_scale: 1.0
jitter_ns: 0
calibrated_on:
  - "Acar et al., Figure 9: the serial times"
  - "Acar et al., Figure 10: acar_pdfs on trees_10k_10k"
ranges:
  instruction_ns: [0.149, 0.312]
  operation_ns: [0.208, 0.833]
  mispredict_ns: [5.31, 9.92]
  atomic_ns: [5.83, 13.3]
  reorder_entries: [64, 128]
  scheduler_entries: [18, 36]
  store_entries: [16, 32]
  shared_cache_ns: [25, 37]
  memory_ns: [120, 175]
  remote_memory_ns: [170, 235]
  transfer_ns: [40, 55]
  remote_transfer_ns: [130, 215]
  overlap: [6, 10]
  core_gb_per_s: [2.0, 5.0]
  socket_gb_per_s: [13.1, 25]
  page_kib: [4, 2048]
  walk_ns: [4, 16]
  sleep_ns: [2500, 15000]
  wake_ns: [1000, 6000]
  thread_start_ns: [10000, 60000]
  page_fault_ns: [500, 3000]
  openmp_barrier_ns: [130, 1300]
  openmp_region_ns: [450, 2700]
  cilk_spawn_ns: [26, 78]
  cilk_steal_ns: [2700, 16000]
