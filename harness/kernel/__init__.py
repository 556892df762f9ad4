"""What a kernel sees: its worker, the graph's rows, atomics, bitmaps, queues and the trace."""
