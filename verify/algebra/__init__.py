"""Exact scalar, series and noncommutative identities."""
