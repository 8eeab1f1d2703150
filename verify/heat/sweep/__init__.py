"""The conditions over a grid of plants."""
