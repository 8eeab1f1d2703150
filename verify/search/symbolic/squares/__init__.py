"""Sums of squares: Gram matrices found in floats, and then made exact."""
