"""What the claims share: the paper's formulas, each written once."""
