"""Matrix identities for every size."""
