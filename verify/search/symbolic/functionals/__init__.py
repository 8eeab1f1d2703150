"""Integrals and sums of unknown functions, and bounds on those that have no closed form."""
