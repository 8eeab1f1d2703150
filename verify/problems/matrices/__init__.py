"""Definiteness, Riccati equations and LMIs, searched and then checked."""
