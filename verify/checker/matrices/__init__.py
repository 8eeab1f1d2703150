"""Theorems about exact matrices: definiteness, Riccati equations and LMIs."""
