"""Integrals and sums of vector functions, with matrices as weights."""
