"""Section 3: the controller, and its stability."""
