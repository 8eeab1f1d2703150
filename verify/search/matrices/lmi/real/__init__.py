"""LMIs with real constants: search a rational neighbour, and carry its witness over."""
