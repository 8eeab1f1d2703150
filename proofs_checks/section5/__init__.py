"""Section 5: the numerical examples."""
