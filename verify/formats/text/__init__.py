"""One matrix as text."""
