"""Witnesses for the symbolic kinds."""
