"""MPI ranks as a service: rank 0 hears a call, all ranks make it, and the result is rank 0's."""
