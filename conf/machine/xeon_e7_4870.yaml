# Modelled: four Intel Xeon E7-4870, 40 cores at 2.4 GHz (Acar et al.).
# Calibrated on the chain's serial time (Figure 9) and one-worker time (Figure 10), and on no other cell.
_target_: harness.engines.model.profile.Profile
cores: 40  # paper
threads_per_core: 1  # paper, which leaves the second threads unused
cores_per_cache: 10  # paper
cores_per_socket: 10  # paper
private_cache_kib: 256  # paper
shared_cache_kib: 30720  # paper
vertex_ns: 3.33  # assumption: 8 cycles
edge_ns: 0.83  # assumption: 2 cycles
access_ns: 0.42  # assumption: 1 cycle
operation_ns: 0.42  # assumption: 1 cycle
atomic_ns: 8.33  # assumption: 20 cycles
shared_cache_ns: 25  # assumption: typical of its generation
memory_ns: 125  # calibration: the chain's serial search takes 348 ns for the three misses of a vertex
remote_memory_ns: 175  # calibration: the chain takes 31% longer on one worker, with pages on four sockets
transfer_ns: 45  # assumption: typical of its generation
remote_transfer_ns: 175  # assumption: as remote memory
overlap: 4  # assumption: typical of its generation
core_gb_per_s: 5  # assumption: typical of its generation
socket_gb_per_s: 25  # assumption: typical of its generation
sleep_ns: 5000  # assumption: Linux
wake_ns: 2000  # assumption: Linux
thread_start_ns: 20000  # assumption: Linux
cache_scale: 1.0
jitter_ns: 0
