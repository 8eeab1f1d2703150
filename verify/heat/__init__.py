"""The heat equation: gains, design, limits, controllers, simulation."""
