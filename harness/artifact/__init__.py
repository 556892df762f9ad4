"""A study as an archive that someone else can rerun."""
