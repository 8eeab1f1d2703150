"""A paper's LaTeX: its source, its labels, and its formulas as statements."""
