# Modelled: two Intel Xeon E5-2699 v3 (Haswell), 36 cores, taken at 2.8 GHz.
# The published figures are of its successor, Broadwell. The run of Intel's Memory Latency Checker is in
# hpcleuven/VscDocumentation, and has two nodes in each socket.
_target_: harness.engines.model.profile.Profile
cores: 36  # data sheet
threads_per_core: 2  # data sheet
cores_per_cache: 18  # data sheet
cores_per_socket: 18  # data sheet
first_cache_kib: 32  # data sheet
private_cache_kib: 256  # data sheet
shared_cache_kib: 46080  # data sheet
instruction_ns: 0.143  # assumption: 2.5 a cycle
operation_ns: 0.357  # assumption: 1 cycle
mispredict_ns: 6.07  # assumption: 17 cycles
atomic_ns: 7.14  # assumption: 20 cycles
atomics_block: false  # assumption: as its predecessor xeon_e7_4870
reorder_entries: 128  # data sheet: 192, of which two thirds count
scheduler_entries: 40  # data sheet: 60, of which two thirds count
store_entries: 28  # data sheet: 42, of which two thirds count
first_cache_ns: 1.43  # data sheet: 4 cycles
private_cache_ns: 4.29  # data sheet: 12 cycles
shared_cache_ns: 20  # assumption: typical of its generation
memory_ns: 90  # assumption: KU Leuven's Intel MLC run has 73.8 within half a socket
remote_memory_ns: 151  # published: KU Leuven's Intel MLC run, to the nearest other node
transfer_ns: 44  # published: nviennot/core-to-core-latency, for the E5-2695 v4
remote_transfer_ns: 118  # published: nviennot/core-to-core-latency, for the E5-2695 v4
overlap: 10  # data sheet: fill buffers
core_gb_per_s: 10  # assumption: typical of its generation
socket_gb_per_s: 55  # assumption: four fifths of four DDR4-2133 channels
page_kib: 2048  # assumption: transparent huge pages
tlb_entries: 1024  # data sheet
walk_ns: 6  # assumption: the upper levels are cached
page_walkers: 2  # assumption
sleep_ns: 5000  # assumption: Linux
wake_ns: 2000  # assumption: Linux
thread_start_ns: 20000  # assumption: Linux
page_fault_ns: 1000  # assumption: Linux
openmp_barrier_ns: 710  # calibration: 2,000 cycles, which libgomp took on a Zen 3
openmp_region_ns: 1500  # calibration: 4,300 cycles, which libgomp took on a Zen 3
cilk_spawn_ns: 45  # calibration: 125 cycles, which Cilk Plus took on a Zen 3
cilk_steal_ns: 9300  # calibration: 26,000 cycles, which Cilk Plus took on a Zen 3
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
  instruction_ns: [0.102, 0.214]
  operation_ns: [0.179, 0.714]
  mispredict_ns: [4.55, 8.5]
  atomic_ns: [5.0, 11.4]
  reorder_entries: [96, 192]
  scheduler_entries: [30, 60]
  store_entries: [21, 42]
  shared_cache_ns: [15, 26]
  memory_ns: [74, 105]
  remote_memory_ns: [125, 196]
  transfer_ns: [34, 55]
  remote_transfer_ns: [80, 140]
  overlap: [6, 10]
  core_gb_per_s: [7, 14]
  socket_gb_per_s: [48, 68]
  page_kib: [4, 2048]
  walk_ns: [3, 12]
  page_walkers: [1, 2]
  sleep_ns: [2500, 15000]
  wake_ns: [1000, 6000]
  thread_start_ns: [10000, 60000]
  page_fault_ns: [500, 3000]
  openmp_barrier_ns: [110, 1100]
  openmp_region_ns: [380, 2300]
  cilk_spawn_ns: [22, 67]
  cilk_steal_ns: [2300, 14000]
