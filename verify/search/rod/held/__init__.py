"""Witnesses for and against the stability of a loop whose input is held between samples."""
