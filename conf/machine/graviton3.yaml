# Modelled: one AWS Graviton3 (Neoverse V1), 64 cores at 2.6 GHz.
# The instructions are counted in the code for this host, and every interleaving is sequentially consistent.
_target_: harness.engines.model.profile.Profile
cores: 64  # data sheet
threads_per_core: 1  # data sheet
cores_per_cache: 64  # data sheet
cores_per_socket: 64  # data sheet
first_cache_kib: 64  # data sheet
private_cache_kib: 1024  # data sheet
shared_cache_kib: 32768  # data sheet
instruction_ns: 0.128  # assumption: 3 a cycle
operation_ns: 0.385  # assumption: 1 cycle
mispredict_ns: 4.23  # assumption: 11 cycles
atomic_ns: 7.69  # assumption: 20 cycles
atomics_block: true  # assumption: every update acquires and releases
reorder_entries: 171  # data sheet: 256, of which two thirds count
scheduler_entries: 80  # assumption
store_entries: 45  # assumption
first_cache_ns: 1.54  # data sheet: 4 cycles
private_cache_ns: 4.23  # data sheet: 11 cycles
shared_cache_ns: 30  # assumption: typical of its generation
memory_ns: 105  # assumption: DDR5 is slower than the Graviton2's 81, which AnandTech measured
remote_memory_ns: 105  # assumption: unused with one socket
transfer_ns: 46  # published: nviennot/core-to-core-latency
remote_transfer_ns: 46  # assumption: unused with one last-level cache
overlap: 20  # assumption: typical of its generation
core_gb_per_s: 30  # assumption: typical of its generation
socket_gb_per_s: 230  # assumption: three quarters of eight DDR5-4800 channels
page_kib: 2048  # assumption: transparent huge pages
tlb_entries: 2048  # data sheet
walk_ns: 6  # assumption: the upper levels are cached
page_walkers: 4  # assumption
sleep_ns: 5000  # assumption: Linux
wake_ns: 2000  # assumption: Linux
thread_start_ns: 20000  # assumption: Linux
page_fault_ns: 1000  # assumption: Linux
openmp_barrier_ns: 770  # calibration: 2,000 cycles, which libgomp took on a Zen 3
openmp_region_ns: 1700  # calibration: 4,300 cycles, which libgomp took on a Zen 3
cilk_spawn_ns: 48  # calibration: 125 cycles, which Cilk Plus took on a Zen 3
cilk_steal_ns: 10000  # calibration: 26,000 cycles, which Cilk Plus took on a Zen 3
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
  instruction_ns: [0.0916, 0.192]
  operation_ns: [0.192, 0.769]
  mispredict_ns: [3.17, 5.92]
  atomic_ns: [5.38, 12.3]
  reorder_entries: [128, 256]
  scheduler_entries: [50, 120]
  store_entries: [30, 70]
  shared_cache_ns: [25, 40]
  memory_ns: [90, 125]
  transfer_ns: [35, 60]
  overlap: [12, 32]
  core_gb_per_s: [20, 45]
  socket_gb_per_s: [200, 280]
  page_kib: [4, 2048]
  walk_ns: [3, 12]
  page_walkers: [2, 6]
  sleep_ns: [2500, 15000]
  wake_ns: [1000, 6000]
  thread_start_ns: [10000, 60000]
  page_fault_ns: [500, 3000]
  openmp_barrier_ns: [120, 1200]
  openmp_region_ns: [410, 2500]
  cilk_spawn_ns: [24, 72]
  cilk_steal_ns: [2500, 15000]
