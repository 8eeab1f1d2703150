"""Section 2: the plant and its modes."""
