# Modelled: one AMD EPYC Rome, 32 cores at 3.3 GHz (Zhang).
# Not calibrated on any cell of the paper.
_target_: harness.engines.model.profile.Profile
cores: 32  # paper
threads_per_core: 1  # paper
cores_per_cache: 4  # data sheet: AnandTech's review of Rome, 2019
cores_per_socket: 32  # assumption: one socket
private_cache_kib: 512  # data sheet: AnandTech's review of Rome, 2019
shared_cache_kib: 16384  # data sheet: AnandTech's review of Rome, 2019
vertex_ns: 2.42  # assumption: 8 cycles
edge_ns: 0.61  # assumption: 2 cycles
access_ns: 0.3  # assumption: 1 cycle
operation_ns: 0.3  # assumption: 1 cycle
atomic_ns: 6.06  # assumption: 20 cycles
shared_cache_ns: 10.3  # data sheet: AnandTech's review of Rome, 2019
memory_ns: 122  # data sheet: AnandTech's review of Rome, 2019
remote_memory_ns: 122  # assumption: unused with one socket
transfer_ns: 25  # assumption: typical of its generation
remote_transfer_ns: 122  # assumption: as memory, through the same I/O die
overlap: 8  # assumption: typical of its generation
core_gb_per_s: 15  # assumption: typical of its generation
socket_gb_per_s: 75  # assumption: three quarters of four DDR4-3200 channels, for its 64 GB
sleep_ns: 5000  # assumption: Linux
wake_ns: 2000  # assumption: Linux
thread_start_ns: 20000  # assumption: Linux
cache_scale: 1.0
jitter_ns: 0
