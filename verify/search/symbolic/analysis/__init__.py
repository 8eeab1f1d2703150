"""Series, integrals and limits."""
