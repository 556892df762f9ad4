# Modelled: two Intel Xeon 5580, 8 cores at 3.2 GHz (Xia and Prasanna).
# Not calibrated: the paper gives no figure for this machine.
_target_: harness.engines.model.profile.Profile
cores: 8  # paper
threads_per_core: 1  # paper
cores_per_cache: 4  # paper
cores_per_socket: 4  # paper
private_cache_kib: 256  # assumption: typical of its generation
shared_cache_kib: 8192  # paper
vertex_ns: 2.5  # assumption: 8 cycles
edge_ns: 0.62  # assumption: 2 cycles
access_ns: 0.31  # assumption: 1 cycle
operation_ns: 0.31  # assumption: 1 cycle
atomic_ns: 6.25  # assumption: 20 cycles
shared_cache_ns: 13  # assumption: typical of its generation
memory_ns: 65  # assumption: typical of its generation
remote_memory_ns: 105  # assumption: typical of its generation
transfer_ns: 26  # assumption: typical of its generation
remote_transfer_ns: 105  # assumption: as remote memory
overlap: 4  # assumption: as xeon_e7_4870, of the same family
core_gb_per_s: 10  # assumption: typical of its generation
socket_gb_per_s: 24  # assumption: three quarters of three DDR3-1333 channels
sleep_ns: 5000  # assumption: Linux
wake_ns: 2000  # assumption: Linux
thread_start_ns: 20000  # assumption: Linux
cache_scale: 1.0
jitter_ns: 0
