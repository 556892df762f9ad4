"""Algorithms in C or C++: finding what they declare, building them, and calling them."""
