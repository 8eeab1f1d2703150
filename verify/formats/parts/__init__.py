"""Which named values make up the problem, and whether any of the rest changes it."""
