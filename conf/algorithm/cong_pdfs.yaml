# Cong et al.'s parallel reachability: batches of vertices on work-stealing deques.
_target_: harness.plugins.acar.cong.cong_pdfs
batch_size: 32
visited_bytes: 1  # or 4, as in the authors' code; the serial baseline follows
