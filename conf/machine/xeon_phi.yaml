# Modelled: an Intel Xeon Phi, 256 threads at 1.7 GHz (Lusiani).
# Not calibrated on any cell of the paper.
_target_: harness.engines.model.profile.Profile
cores: 64  # assumption: the paper's 256 cores are the threads of a Knights Landing
threads_per_core: 4  # data sheet: Knights Landing
cores_per_cache: 2  # data sheet: a tile
cores_per_socket: 64  # assumption: one socket
private_cache_kib: 32  # data sheet: the first level
shared_cache_kib: 1024  # data sheet: a tile's second level
vertex_ns: 9.41  # assumption: 16 cycles
edge_ns: 2.35  # assumption: 4 cycles
access_ns: 1.18  # assumption: 2 cycles
operation_ns: 1.18  # assumption: 2 cycles
atomic_ns: 17.65  # assumption: 30 cycles
shared_cache_ns: 10  # assumption: 17 cycles
memory_ns: 150  # assumption: typical of its generation
remote_memory_ns: 150  # assumption: unused with one socket
transfer_ns: 35  # assumption: typical of its generation
remote_transfer_ns: 120  # assumption: typical of its generation
overlap: 2  # assumption: a narrow core
core_gb_per_s: 6  # assumption: typical of its generation
socket_gb_per_s: 90  # data sheet: DDR4, sustained
sleep_ns: 15000  # assumption: Linux on a core a third as fast
wake_ns: 6000  # assumption: likewise
thread_start_ns: 60000  # assumption: likewise
cache_scale: 1.0
jitter_ns: 0
