# Modelled: one AMD EPYC 7763 (Milan), 64 cores, taken at 3.25 GHz.
_target_: harness.engines.model.profile.Profile
cores: 64  # data sheet
threads_per_core: 2  # data sheet
cores_per_cache: 8  # data sheet
cores_per_socket: 64  # data sheet
first_cache_kib: 32  # data sheet
private_cache_kib: 512  # data sheet
shared_cache_kib: 32768  # data sheet
instruction_ns: 0.123  # assumption: 2.5 a cycle
operation_ns: 0.308  # assumption: 1 cycle
mispredict_ns: 6.77  # assumption: 22 cycles
atomic_ns: 2.46  # assumption: 8 cycles
atomics_block: false  # calibration: bfs-harness calibrate on a virtual machine of this kind
reorder_entries: 171  # data sheet: 256, of which two thirds count
scheduler_entries: 64  # data sheet: 96, of which two thirds count
store_entries: 43  # data sheet: 64, of which two thirds count
first_cache_ns: 1.23  # data sheet: 4 cycles
private_cache_ns: 4  # data sheet: 13 cycles
shared_cache_ns: 17.5  # calibration: bfs-harness calibrate on a virtual machine of this kind
memory_ns: 105  # calibration: bfs-harness calibrate on a virtual machine of this kind
remote_memory_ns: 105  # assumption: unused with one socket
transfer_ns: 23  # published: nviennot/core-to-core-latency, for the 7R13
remote_transfer_ns: 107  # published: nviennot/core-to-core-latency, for the 7R13
overlap: 10  # calibration: bfs-harness calibrate on a virtual machine of this kind
core_gb_per_s: 17  # calibration: bfs-harness calibrate on a virtual machine of this kind
socket_gb_per_s: 155  # assumption: three quarters of eight DDR4-3200 channels
page_kib: 2048  # assumption: transparent huge pages
tlb_entries: 2048  # data sheet
walk_ns: 6  # assumption: the upper levels are cached
page_walkers: 4  # assumption
sleep_ns: 5000  # assumption: Linux
wake_ns: 2000  # assumption: Linux
thread_start_ns: 20000  # assumption: Linux
page_fault_ns: 1000  # assumption: Linux
openmp_barrier_ns: 620  # calibration: 2,000 cycles, which libgomp took on a Zen 3
openmp_region_ns: 1300  # calibration: 4,300 cycles, which libgomp took on a Zen 3
cilk_spawn_ns: 38  # calibration: 125 cycles, which Cilk Plus took on a Zen 3
cilk_steal_ns: 8000  # calibration: 26,000 cycles, which Cilk Plus took on a Zen 3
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
  instruction_ns: [0.0879, 0.185]
  operation_ns: [0.154, 0.615]
  mispredict_ns: [5.08, 9.48]
  atomic_ns: [1.72, 3.94]
  reorder_entries: [128, 256]
  scheduler_entries: [48, 96]
  store_entries: [32, 64]
  shared_cache_ns: [14, 20]
  memory_ns: [95, 125]
  transfer_ns: [19, 33]
  remote_transfer_ns: [87, 140]
  overlap: [9, 24]
  core_gb_per_s: [15, 25]
  socket_gb_per_s: [140, 180]
  page_kib: [4, 2048]
  walk_ns: [3, 12]
  page_walkers: [2, 6]
  sleep_ns: [2500, 15000]
  wake_ns: [1000, 6000]
  thread_start_ns: [10000, 60000]
  page_fault_ns: [500, 3000]
  openmp_barrier_ns: [92, 920]
  openmp_region_ns: [330, 2000]
  cilk_spawn_ns: [19, 58]
  cilk_steal_ns: [2000, 12000]
