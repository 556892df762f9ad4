# Modelled: two Intel Xeon Platinum 8360Y (Ice Lake), 72 cores, taken at 3.1 GHz.
# The run of Intel's Memory Latency Checker is in hpcleuven/VscDocumentation.
_target_: harness.engines.model.profile.Profile
cores: 72  # data sheet
threads_per_core: 2  # data sheet
cores_per_cache: 36  # data sheet
cores_per_socket: 36  # data sheet
first_cache_kib: 48  # data sheet
private_cache_kib: 1280  # data sheet
shared_cache_kib: 55296  # data sheet
instruction_ns: 0.129  # assumption: 2.5 a cycle
operation_ns: 0.323  # assumption: 1 cycle
mispredict_ns: 5.48  # assumption: 17 cycles
atomic_ns: 6.45  # assumption: 20 cycles
atomics_block: false  # assumption: as its predecessor xeon_e7_4870
reorder_entries: 235  # data sheet: 352, of which two thirds count
scheduler_entries: 107  # data sheet: 160, of which two thirds count
store_entries: 48  # data sheet: 72, of which two thirds count
first_cache_ns: 1.61  # data sheet: 5 cycles
private_cache_ns: 4.52  # data sheet: 14 cycles
shared_cache_ns: 28  # assumption: typical of its generation
memory_ns: 89.2  # published: KU Leuven's Intel MLC run
remote_memory_ns: 142.7  # published: KU Leuven's Intel MLC run
transfer_ns: 64.2  # published: KU Leuven's Intel MLC run
remote_transfer_ns: 127.1  # published: KU Leuven's Intel MLC run
overlap: 12  # data sheet: fill buffers
core_gb_per_s: 14  # assumption: typical of its generation
socket_gb_per_s: 175.7  # published: KU Leuven's Intel MLC run
page_kib: 2048  # assumption: transparent huge pages
tlb_entries: 2048  # data sheet
walk_ns: 6  # assumption: the upper levels are cached
page_walkers: 4  # assumption
sleep_ns: 5000  # assumption: Linux
wake_ns: 2000  # assumption: Linux
thread_start_ns: 20000  # assumption: Linux
page_fault_ns: 1000  # assumption: Linux
openmp_barrier_ns: 650  # calibration: 2,000 cycles, which libgomp took on a Zen 3
openmp_region_ns: 1400  # calibration: 4,300 cycles, which libgomp took on a Zen 3
cilk_spawn_ns: 40  # calibration: 125 cycles, which Cilk Plus took on a Zen 3
cilk_steal_ns: 8400  # calibration: 26,000 cycles, which Cilk Plus took on a Zen 3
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
  instruction_ns: [0.0922, 0.194]
  operation_ns: [0.161, 0.645]
  mispredict_ns: [4.11, 7.68]
  atomic_ns: [4.52, 10.3]
  reorder_entries: [176, 352]
  scheduler_entries: [80, 160]
  store_entries: [36, 72]
  shared_cache_ns: [22, 34]
  memory_ns: [85, 100]
  remote_memory_ns: [130, 150]
  transfer_ns: [51, 65]
  remote_transfer_ns: [108, 130]
  overlap: [10, 16]
  core_gb_per_s: [10, 18]
  socket_gb_per_s: [140, 176]
  page_kib: [4, 2048]
  walk_ns: [3, 12]
  page_walkers: [2, 6]
  sleep_ns: [2500, 15000]
  wake_ns: [1000, 6000]
  thread_start_ns: [10000, 60000]
  page_fault_ns: [500, 3000]
  openmp_barrier_ns: [97, 970]
  openmp_region_ns: [350, 2100]
  cilk_spawn_ns: [20, 61]
  cilk_steal_ns: [2100, 13000]
