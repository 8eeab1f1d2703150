"""Section 4: sample-and-hold control."""
