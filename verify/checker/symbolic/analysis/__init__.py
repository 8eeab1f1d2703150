"""The steps about limits, sums and integrals (docs/kinds/symbolic/analysis.md)."""
