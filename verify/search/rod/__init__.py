"""Witnesses for the theorems about the rod."""
