# Modelled: one AMD EPYC Rome, 32 cores at 3.3 GHz (Zhang).
_target_: harness.engines.model.profile.Profile
cores: 32  # paper
threads_per_core: 1  # paper
cores_per_cache: 4  # data sheet
cores_per_socket: 32  # assumption: one socket
first_cache_kib: 32  # data sheet
private_cache_kib: 512  # data sheet
shared_cache_kib: 16384  # data sheet
instruction_ns: 0.121  # assumption: 2.5 a cycle
operation_ns: 0.303  # assumption: 1 cycle
mispredict_ns: 5.45  # assumption: 18 cycles
atomic_ns: 5.45  # assumption: 18 cycles
atomics_block: true  # assumption: as before Zen 3
reorder_entries: 149  # data sheet: 224, of which two thirds count
scheduler_entries: 61  # data sheet: 92, of which two thirds count
store_entries: 32  # data sheet: 48, of which two thirds count
first_cache_ns: 1.21  # data sheet: 4 cycles
private_cache_ns: 3.94  # data sheet: 13 cycles
shared_cache_ns: 10.3  # published: AnandTech's review of Rome
memory_ns: 113  # published: AnandTech's review of Rome, the least of 113 to 134 with page walks
remote_memory_ns: 113  # assumption: unused with one socket
transfer_ns: 25  # published: nviennot/core-to-core-latency, for the EPYC 7742
remote_transfer_ns: 132  # published: nviennot/core-to-core-latency, for the EPYC 7742
overlap: 16  # assumption: of 22 miss buffers
core_gb_per_s: 21.8  # published: Kerncraft, for the EPYC 7452
socket_gb_per_s: 143  # published: Kerncraft, for the EPYC 7452 with all eight channels
page_kib: 4  # assumption: the paper's program does not ask for huge pages
tlb_entries: 2048  # data sheet
walk_ns: 6  # assumption: the upper levels are cached
page_walkers: 2  # assumption
sleep_ns: 5000  # assumption: Linux
wake_ns: 2000  # assumption: Linux
thread_start_ns: 20000  # assumption: Linux
page_fault_ns: 1000  # assumption: Linux
openmp_barrier_ns: 610  # calibration: 2,000 cycles, which libgomp took on a Zen 3
openmp_region_ns: 1300  # calibration: 4,300 cycles, which libgomp took on a Zen 3
cilk_spawn_ns: 38  # calibration: 125 cycles, which Cilk Plus took on a Zen 3
cilk_steal_ns: 7900  # calibration: 26,000 cycles, which Cilk Plus took on a Zen 3
memory: interleave  # assumption: as on the host
pages_on: used_sockets  # assumption: interleaved
placement: spread  # assumption: the paper names no pinning, and Linux then spreads threads
vertex_ns: 0
edge_ns: 0
access_ns: 0
cache_scale: 1.0
system_scale: 1.0
jitter_ns: 0
calibrated_on: []
ranges:
  instruction_ns: [0.0866, 0.182]
  operation_ns: [0.152, 0.606]
  mispredict_ns: [4.09, 7.64]
  atomic_ns: [3.82, 8.73]
  reorder_entries: [112, 224]
  scheduler_entries: [46, 92]
  store_entries: [24, 48]
  shared_cache_ns: [10, 14]
  memory_ns: [100, 134]
  transfer_ns: [24, 28]
  remote_transfer_ns: [97, 159]
  overlap: [10, 22]
  core_gb_per_s: [15, 22]
  socket_gb_per_s: [70, 143]
  page_kib: [4, 2048]
  walk_ns: [3, 12]
  page_walkers: [1, 4]
  sleep_ns: [2500, 15000]
  wake_ns: [1000, 6000]
  thread_start_ns: [10000, 60000]
  page_fault_ns: [500, 3000]
  openmp_barrier_ns: [91, 910]
  openmp_region_ns: [330, 2000]
  cilk_spawn_ns: [19, 57]
  cilk_steal_ns: [2000, 12000]
