"""A given linear controller, on the whole PDE."""
