"""Theorems about the heated rod and its controllers."""
