"""Identities, inequalities, series, integrals and limits, from sympy and verify.Matrix."""
