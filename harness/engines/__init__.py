"""What runs an algorithm. `interface` says what an engine is, and `table` lists them."""
