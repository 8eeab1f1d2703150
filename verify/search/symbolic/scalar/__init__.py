"""Scalar identities and inequalities."""
