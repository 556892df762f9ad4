"""The words at `core.detector`, which all workers share."""

# Addresses of tables, and the first epoch of this launch.
SHADOWS, RACES, VISITS, FIRST_EPOCH = range(4)
# The number of this search, the accesses so far, and how many may be made before workers are no longer held.
SEARCH, STEPS, MOST_STEPS = range(4, 7)
# Of the schedule. A hold lasts for between 2**SHORTEST and 2**LONGEST accesses by others.
SHORTEST, LONGEST, FADES, LINE_MASK, LINE_KEY = range(7, 12)
# The odds of a hold, out of CERTAIN, before each kind of access. A window ends in a write to an item that the
# worker has read. `shadow` says which items are contested, and which of those rewritten.
AT_ANY, AT_ATOMIC, AT_WINDOW, AT_CONTESTED, AT_CONTESTED_WINDOW, AT_REWRITTEN_WINDOW = range(12, 18)
CERTAIN = 2**20
# The index that ended the run: the array's address, the index, the items used from there, and the length.
BAD_DATA, BAD_INDEX, BAD_ITEMS, BAD_LENGTH = range(18, 22)
RACES_FOUND, HAS_PLAIN_RACE = range(22, 24)
BUFFERS = 24  # whether a store may be overtaken by the loads after it
LAST_STEP, DETECTOR_WORDS = range(25, 27)  # at which the workers are taken to go round for ever
