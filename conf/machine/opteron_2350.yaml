# Modelled: two AMD Opteron 2350, 8 cores at 2.0 GHz (Xia and Prasanna).
# Calibrated on Table 1's serial and one-thread columns, and on two cells of Table 2's Good_1 row.
_target_: harness.engines.model.profile.Profile
cores: 8  # paper
threads_per_core: 1  # paper
cores_per_cache: 4  # paper
cores_per_socket: 4  # paper
private_cache_kib: 512  # assumption: typical of its generation
shared_cache_kib: 2048  # paper
vertex_ns: 4.0  # assumption: 8 cycles
edge_ns: 2.0  # calibration: Table 1's serial and one-thread columns
access_ns: 0.5  # assumption: 1 cycle
operation_ns: 0.5  # assumption: 1 cycle
atomic_ns: 10.0  # assumption: 20 cycles
shared_cache_ns: 25  # assumption: typical of its generation
memory_ns: 100  # assumption: typical of its generation
remote_memory_ns: 140  # assumption: typical of its generation
transfer_ns: 470  # calibration: Table 2, Good_1, Spinlock; it includes the retries of a contended lock
remote_transfer_ns: 705  # assumption: half as much again
overlap: 4  # assumption: typical of its generation
core_gb_per_s: 3.5  # assumption: typical of its generation
socket_gb_per_s: 8  # assumption: three quarters of two DDR2-667 channels
sleep_ns: 5000  # assumption: Linux
wake_ns: 15400  # calibration: Table 2, Good_1, Pthread
thread_start_ns: 20000  # assumption: Linux
cache_scale: 1.0
jitter_ns: 0
