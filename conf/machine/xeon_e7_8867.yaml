# Modelled: four Intel Xeon E7-8867 v4 (Broadwell), 72 cores, taken at 2.9 GHz: the machine of PBBS's timings.
# We know of no published latencies for it. Its memory lies behind buffers, which the E5's does not.
_target_: harness.engines.model.profile.Profile
cores: 72  # data sheet
threads_per_core: 2  # data sheet
cores_per_cache: 18  # data sheet
cores_per_socket: 18  # data sheet
first_cache_kib: 32  # data sheet
private_cache_kib: 256  # data sheet
shared_cache_kib: 46080  # data sheet
instruction_ns: 0.138  # assumption: 2.5 a cycle
operation_ns: 0.345  # assumption: 1 cycle
mispredict_ns: 5.86  # assumption: 17 cycles
atomic_ns: 6.9  # assumption: 20 cycles
atomics_block: false  # assumption: as its predecessor xeon_e7_4870
reorder_entries: 128  # data sheet: 192, of which two thirds count
scheduler_entries: 43  # data sheet: 64, of which two thirds count
store_entries: 28  # data sheet: 42, of which two thirds count
first_cache_ns: 1.38  # data sheet: 4 cycles
private_cache_ns: 4.14  # data sheet: 12 cycles
shared_cache_ns: 20  # assumption: typical of its generation
memory_ns: 125  # assumption: an E5's, and 35 for the buffers
remote_memory_ns: 195  # assumption: the same, and 70 for the other socket
transfer_ns: 44  # published: nviennot/core-to-core-latency, for the E5-2695 v4
remote_transfer_ns: 118  # published: nviennot/core-to-core-latency, for the E5-2695 v4
overlap: 10  # data sheet: fill buffers
core_gb_per_s: 8  # assumption: typical of its generation
socket_gb_per_s: 60  # assumption: seven tenths of the data sheet's 85
page_kib: 2048  # assumption: transparent huge pages
tlb_entries: 1536  # data sheet
walk_ns: 6  # assumption: the upper levels are cached
page_walkers: 2  # assumption
sleep_ns: 5000  # assumption: Linux
wake_ns: 2000  # assumption: Linux
thread_start_ns: 20000  # assumption: Linux
page_fault_ns: 1000  # assumption: Linux
openmp_barrier_ns: 690  # calibration: 2,000 cycles, which libgomp took on a Zen 3
openmp_region_ns: 1500  # calibration: 4,300 cycles, which libgomp took on a Zen 3
cilk_spawn_ns: 43  # calibration: 125 cycles, which Cilk Plus took on a Zen 3
cilk_steal_ns: 9000  # calibration: 26,000 cycles, which Cilk Plus took on a Zen 3
memory: interleave  # assumption: as on the host
pages_on: used_sockets  # assumption: interleaved
placement: spread  # assumption: its published runs are not pinned, and Linux then spreads threads
vertex_ns: 0
edge_ns: 0
access_ns: 0
cache_scale: 1.0
system_scale: 1.0
jitter_ns: 0
calibrated_on: []
ranges:
  instruction_ns: [0.0985, 0.207]
  operation_ns: [0.172, 0.69]
  mispredict_ns: [4.4, 8.21]
  atomic_ns: [4.83, 11.0]
  reorder_entries: [96, 192]
  scheduler_entries: [32, 64]
  store_entries: [21, 42]
  shared_cache_ns: [15, 26]
  memory_ns: [100, 145]
  remote_memory_ns: [160, 240]
  transfer_ns: [34, 55]
  remote_transfer_ns: [100, 190]
  overlap: [6, 10]
  core_gb_per_s: [6, 12]
  socket_gb_per_s: [48, 75]
  page_kib: [4, 2048]
  walk_ns: [3, 12]
  page_walkers: [1, 2]
  sleep_ns: [2500, 15000]
  wake_ns: [1000, 6000]
  thread_start_ns: [10000, 60000]
  page_fault_ns: [500, 3000]
  openmp_barrier_ns: [100, 1000]
  openmp_region_ns: [370, 2200]
  cilk_spawn_ns: [22, 65]
  cilk_steal_ns: [2200, 13000]
