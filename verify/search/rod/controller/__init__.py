"""Witnesses for and against the stability of a given controller's loop."""
