"""Facts about scalar terms, and the steps that add to them (docs/kinds/symbolic/scalar.md)."""
