"""What an access does, as flags. A plain one has only one of the first two."""

READS, WRITES, DECLARED, ACQUIRES, RELEASES = (1 << bit for bit in range(5))
SYNCHRONISES = ACQUIRES | RELEASES
UPDATES = READS | WRITES | DECLARED | SYNCHRONISES
FAILED_SWAP = READS | DECLARED | ACQUIRES
