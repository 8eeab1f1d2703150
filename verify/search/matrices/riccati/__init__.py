"""Witnesses of the certificate kind `riccati`."""
