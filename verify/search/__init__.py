"""Proposes witnesses. Nothing here is trusted: the checker decides."""
