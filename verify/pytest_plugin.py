"""Collects claims as pytest tests."""
