"""Witnesses for linear matrix inequalities: points, duals and rays, all exact."""
