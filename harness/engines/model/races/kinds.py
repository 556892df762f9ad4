"""What an access does, as flags. A plain one has only one of the first two."""

READS, WRITES, DECLARED, ACQUIRES, RELEASES, TRIES = (1 << bit for bit in range(6))
SYNCHRONISES = ACQUIRES | RELEASES
FAILED_SWAP = READS | DECLARED | ACQUIRES | TRIES  # the last marks an update, whether or not it succeeds
UPDATES = FAILED_SWAP | WRITES | RELEASES
