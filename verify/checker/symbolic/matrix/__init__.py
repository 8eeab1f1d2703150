"""Matrix terms as sums of words, and their steps (docs/kinds/symbolic/matrix.md)."""
