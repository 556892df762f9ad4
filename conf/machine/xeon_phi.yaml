# Modelled: an Intel Xeon Phi, 256 threads at 1.7 GHz (Lusiani).
_target_: harness.engines.model.profile.Profile
cores: 64  # assumption: the paper's 256 cores are the threads of a Knights Landing
threads_per_core: 4  # data sheet
cores_per_cache: 2  # data sheet: a tile
cores_per_socket: 64  # assumption: one socket
first_cache_kib: 32  # data sheet
private_cache_kib: 32  # data sheet: it has no private second level
shared_cache_kib: 1024  # data sheet: a tile's second level
instruction_ns: 1.14  # calibration: the geometric mean of what the three searches without atomics need
operation_ns: 0.588  # assumption: 1 cycle
mispredict_ns: 7.06  # assumption: 12 cycles
atomic_ns: 23.7  # calibration: the mean of what the two searches with lists then need
atomics_block: true  # assumption: typical of its generation
reorder_entries: 48  # data sheet: 72, of which two thirds count
scheduler_entries: 24  # data sheet: 36, of which two thirds count
store_entries: 11  # data sheet: 16, of which two thirds count
first_cache_ns: 2.35  # data sheet: 4 cycles
private_cache_ns: 2.35  # data sheet: 4 cycles
shared_cache_ns: 10  # data sheet: 17 cycles
memory_ns: 150  # assumption: typical of its generation
remote_memory_ns: 150  # assumption: unused with one socket
transfer_ns: 35  # assumption: typical of its generation
remote_transfer_ns: 91  # published: nviennot/core-to-core-latency, for the 7210
overlap: 8  # assumption: of 12 fill buffers
core_gb_per_s: 6  # assumption: typical of its generation
socket_gb_per_s: 90  # data sheet: DDR4, sustained
page_kib: 2048  # assumption: transparent huge pages
tlb_entries: 128  # data sheet
walk_ns: 12  # assumption: the upper levels are cached
page_walkers: 1  # data sheet
sleep_ns: 15000  # assumption: Linux on a core a third as fast
wake_ns: 6000  # assumption: Linux on a core a third as fast
thread_start_ns: 60000  # assumption: Linux on a core a third as fast
page_fault_ns: 3000  # assumption: Linux on a core a third as fast
openmp_barrier_ns: 1200  # calibration: 2,000 cycles, which libgomp took on a Zen 3
openmp_region_ns: 2500  # calibration: 4,300 cycles, which libgomp took on a Zen 3
cilk_spawn_ns: 74  # calibration: 125 cycles, which Cilk Plus took on a Zen 3
cilk_steal_ns: 15000  # calibration: 26,000 cycles, which Cilk Plus took on a Zen 3
memory: interleave  # assumption: as on the host
pages_on: used_sockets  # assumption: interleaved
placement: compact  # assumption: pinned, as the Team's threads are
vertex_ns: 0
edge_ns: 0
access_ns: 0
cache_scale: 1.0
system_scale: 1.0
jitter_ns: 0
calibrated_on:
  - "Lusiani, Figure 2: the serial search"
  - "Lusiani, Figure 2: one worker of each search"
ranges:
  instruction_ns: [0.96, 1.3]
  operation_ns: [0.294, 1.18]
  mispredict_ns: [5.29, 9.88]
  atomic_ns: [17, 26]
  reorder_entries: [36, 72]
  scheduler_entries: [18, 36]
  store_entries: [8, 16]
  shared_cache_ns: [10, 14]
  memory_ns: [130, 180]
  transfer_ns: [20, 55]
  remote_transfer_ns: [85, 125]
  overlap: [4, 12]
  core_gb_per_s: [4, 10]
  socket_gb_per_s: [70, 400]
  page_kib: [4, 2048]
  walk_ns: [6, 24]
  sleep_ns: [7500, 45000]
  wake_ns: [3000, 18000]
  thread_start_ns: [30000, 180000]
  page_fault_ns: [1500, 9000]
  openmp_barrier_ns: [180, 1800]
  openmp_region_ns: [630, 3800]
  cilk_spawn_ns: [37, 110]
  cilk_steal_ns: [3800, 23000]
