"""Statements about all values of their symbols, and the proofs that they come with."""
