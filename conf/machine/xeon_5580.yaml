# Modelled: two Intel Xeon 5580, 8 cores at 3.2 GHz (Xia and Prasanna).
_target_: harness.engines.model.profile.Profile
cores: 8  # paper
threads_per_core: 1  # paper
cores_per_cache: 4  # paper
cores_per_socket: 4  # paper
first_cache_kib: 32  # data sheet
private_cache_kib: 256  # data sheet
shared_cache_kib: 8192  # paper
instruction_ns: 0.156  # assumption: 2 a cycle
operation_ns: 0.312  # assumption: 1 cycle
mispredict_ns: 5.31  # assumption: 17 cycles
atomic_ns: 6.25  # assumption: 20 cycles
atomics_block: false  # assumption: as xeon_e7_4870, of the same family
reorder_entries: 85  # data sheet: 128, of which two thirds count
scheduler_entries: 24  # data sheet: 36, of which two thirds count
store_entries: 21  # data sheet: 32, of which two thirds count
first_cache_ns: 1.25  # data sheet: 4 cycles
private_cache_ns: 3.12  # data sheet: 10 cycles
shared_cache_ns: 14.7  # published: AnandTech's X5570, 47 cycles
memory_ns: 65  # assumption: AnandTech's 81 for the X5570, less a page walk
remote_memory_ns: 105  # assumption: typical of its generation
transfer_ns: 37  # published: nviennot/core-to-core-latency, for the X5650
remote_transfer_ns: 74  # published: nviennot/core-to-core-latency, for the X5650
overlap: 10  # data sheet: fill buffers
core_gb_per_s: 10  # assumption: typical of its generation
socket_gb_per_s: 24  # assumption: three quarters of three DDR3-1333 channels
page_kib: 4  # assumption: its Linux predates transparent huge pages
tlb_entries: 512  # data sheet
walk_ns: 6  # assumption: the upper levels are cached
page_walkers: 1  # data sheet
sleep_ns: 5000  # assumption: Linux
wake_ns: 2000  # assumption: Linux
thread_start_ns: 20000  # assumption: Linux
page_fault_ns: 1000  # assumption: Linux
openmp_barrier_ns: 620  # calibration: 2,000 cycles, which libgomp took on a Zen 3
openmp_region_ns: 1300  # calibration: 4,300 cycles, which libgomp took on a Zen 3
cilk_spawn_ns: 39  # calibration: 125 cycles, which Cilk Plus took on a Zen 3
cilk_steal_ns: 8100  # calibration: 26,000 cycles, which Cilk Plus took on a Zen 3
memory: interleave  # assumption: as on the host
pages_on: used_sockets  # assumption: interleaved
placement: compact  # assumption: pinned, as the Team's threads are
vertex_ns: 0
edge_ns: 0
access_ns: 0
cache_scale: 1.0
system_scale: 1.0
jitter_ns: 0
calibrated_on: []
ranges:
  instruction_ns: [0.112, 0.234]
  operation_ns: [0.156, 0.625]
  mispredict_ns: [3.98, 7.44]
  atomic_ns: [4.38, 10]
  reorder_entries: [64, 128]
  scheduler_entries: [18, 36]
  store_entries: [16, 32]
  shared_cache_ns: [12, 17]
  memory_ns: [60, 81]
  remote_memory_ns: [95, 125]
  transfer_ns: [26, 40]
  remote_transfer_ns: [68, 110]
  overlap: [6, 10]
  core_gb_per_s: [7, 12]
  socket_gb_per_s: [16, 26]
  walk_ns: [3, 12]
  sleep_ns: [2500, 15000]
  wake_ns: [1000, 6000]
  thread_start_ns: [10000, 60000]
  page_fault_ns: [500, 3000]
  openmp_barrier_ns: [94, 940]
  openmp_region_ns: [340, 2000]
  cilk_spawn_ns: [20, 58]
  cilk_steal_ns: [2000, 12000]
