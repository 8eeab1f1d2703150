"""cvxpy problems in exact rationals, with none of cvxpy's floating-point canonicalisation."""
