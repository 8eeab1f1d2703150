"""Witnesses for definiteness, Riccati equations and LMIs."""
