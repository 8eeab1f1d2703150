"""Results that the paper does not claim."""
