# Modelled: two AMD Opteron 2350, 8 cores at 2.0 GHz (Xia and Prasanna).
_target_: harness.engines.model.profile.Profile
cores: 8  # paper
threads_per_core: 1  # paper
cores_per_cache: 4  # paper
cores_per_socket: 4  # paper
first_cache_kib: 64  # data sheet
private_cache_kib: 512  # data sheet
shared_cache_kib: 2048  # paper
instruction_ns: 0.333  # assumption: 1.5 a cycle
operation_ns: 0.5  # assumption: 1 cycle
mispredict_ns: 6.5  # assumption: 13 cycles
atomic_ns: 20  # assumption: 40 cycles
atomics_block: true  # assumption: typical of its generation
reorder_entries: 48  # data sheet: 72, of which two thirds count
scheduler_entries: 32  # data sheet: 48, of which two thirds count
store_entries: 16  # assumption: its queue is shared with loads
first_cache_ns: 1.5  # data sheet: 3 cycles
private_cache_ns: 7.5  # data sheet: 15 cycles
shared_cache_ns: 23  # published: The Tech Report
memory_ns: 85  # published: John McCalpin, for an open page at 2.3 GHz
remote_memory_ns: 125  # assumption: typical of its generation
transfer_ns: 85  # assumption: as memory, since a probe goes to every socket
remote_transfer_ns: 125  # assumption: as remote memory
overlap: 8  # data sheet: miss buffers
core_gb_per_s: 3.5  # assumption: typical of its generation
socket_gb_per_s: 8  # assumption: three quarters of two DDR2-667 channels
page_kib: 4  # assumption: its Linux predates transparent huge pages
tlb_entries: 512  # data sheet
walk_ns: 10  # assumption: the upper levels are cached
page_walkers: 1  # data sheet
sleep_ns: 5000  # assumption: Linux
wake_ns: 2000  # assumption: Linux
thread_start_ns: 20000  # assumption: Linux
page_fault_ns: 1000  # assumption: Linux
openmp_barrier_ns: 1000  # calibration: 2,000 cycles, which libgomp took on a Zen 3
openmp_region_ns: 2200  # calibration: 4,300 cycles, which libgomp took on a Zen 3
cilk_spawn_ns: 62  # calibration: 125 cycles, which Cilk Plus took on a Zen 3
cilk_steal_ns: 13000  # calibration: 26,000 cycles, which Cilk Plus took on a Zen 3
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
  instruction_ns: [0.238, 0.5]
  operation_ns: [0.25, 1]
  mispredict_ns: [4.88, 9.1]
  atomic_ns: [14, 32]
  reorder_entries: [36, 72]
  scheduler_entries: [24, 48]
  store_entries: [12, 32]
  shared_cache_ns: [20, 30]
  memory_ns: [85, 110]
  remote_memory_ns: [105, 150]
  transfer_ns: [45, 130]
  remote_transfer_ns: [100, 200]
  overlap: [4, 8]
  core_gb_per_s: [2.5, 5]
  socket_gb_per_s: [5, 9]
  walk_ns: [5, 20]
  sleep_ns: [2500, 15000]
  wake_ns: [1000, 6000]
  thread_start_ns: [10000, 60000]
  page_fault_ns: [500, 3000]
  openmp_barrier_ns: [150, 1500]
  openmp_region_ns: [540, 3200]
  cilk_spawn_ns: [31, 94]
  cilk_steal_ns: [3200, 20000]
